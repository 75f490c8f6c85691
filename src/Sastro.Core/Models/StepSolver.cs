using Sastro.Core.Aims;

namespace Sastro.Core.Models;

/// <summary>The half of the space in which normal·u is at most the offset. The normal has length 1.</summary>
internal sealed record Cut(double[] Normal, double Offset)
{
    public static Cut Of(double[] normal, double offset) =>
        Vectors.Length(normal) is > 0 and var length ? new(normal.Times(1 / length), offset / length) : new(normal, double.PositiveInfinity);

    public double Excess(double[] u) => Vectors.Dot(Normal, u) - Offset;
}

/// <summary>
/// Minimizes a formula of models within the unit ball and some cuts. It takes Newton steps, each the exact least point of an
/// expansion in the ball. Cuts enter as an augmented Lagrangian, and kinks are rounded off less and less.
/// </summary>
internal sealed class StepSolver
{
    private const int MostRounds = 8;
    private const int MostNewtonSteps = 25;

    /// <summary>The Lagrangian's curvature, over the size of the objective's changes in the ball.</summary>
    private const double Penalty = 1e3;
    private const double FirstRounding = 0.03;
    private const double LeastRounding = 1e-7;
    private const double Tolerance = 1e-9;
    private readonly ComposedFunction objective;
    private readonly ModelInputs inputs;
    private readonly Cut[] cuts;
    private readonly double[] multipliers;
    private readonly double unit;
    private double rounding;

    private StepSolver(Expression formula, ModelInputs inputs, IEnumerable<Cut> cuts)
    {
        (objective, this.inputs, this.cuts) = (new(formula, inputs), inputs, [.. cuts.Where(cut => cut.Offset < 1)]);
        multipliers = new double[this.cuts.Length];
        rounding = objective.HasKinks ? FirstRounding : 0;
        Quadratic first = objective.Expand(inputs, objective.HasKinks ? 1 : 0);
        unit = Math.Max(Vectors.Length(first.Gradient), Vectors.Length(first.Hessian));
    }

    public static double[] Solve(Expression formula, ModelInputs inputs, IEnumerable<Cut> cuts) =>
        new StepSolver(formula, inputs, cuts).Solve();

    private double[] Solve()
    {
        double[] u = new double[inputs.Dimensions];
        for (int round = 0; round < MostRounds && unit is > 1e-305 and < double.PositiveInfinity; round++)
        {
            u = Descend(u);
            double change = 0;
            for (int i = 0; i < cuts.Length; i++)
            {
                double next = Math.Max(0, multipliers[i] + cuts[i].Excess(u));
                (change, multipliers[i]) = (Math.Max(change, Math.Abs(next - multipliers[i])), next);
            }

            if (change < Tolerance && rounding < LeastRounding)
            {
                break;
            }

            rounding /= 10;
        }

        return u;
    }

    private double[] Descend(double[] u)
    {
        double gained = 0;
        for (int step = 0; step < MostNewtonSteps; step++)
        {
            ModelInputs here = inputs.About(u);
            Quadratic expansion = Expand(here, u);
            (double[] next, double gain) = Search(here, u, expansion);
            if (!(gain > 0) && Matrices.Eigen(expansion.Hessian, u.Length) is ([< 0, ..] curvatures, var directions))
            {
                // A concave expansion may point across the ball, over ground that rises first.
                (next, gain) = Search(here, u, expansion with { Hessian = Matrices.Compose(directions, curvatures.Select(Math.Abs)) });
            }

            (u, gained) = gain > 0 ? (next, gained + gain) : (u, gained);
            if (!(gain > 1e-5 * gained))
            {
                break;
            }
        }

        return u;
    }

    private Quadratic Expand(ModelInputs here, double[] u)
    {
        Quadratic own = objective.Expand(here, rounding);
        Quadratic sum = new(0, own.Gradient.Times(1 / unit), own.Hessian.Times(1 / unit));
        foreach ((Cut cut, double multiplier) in cuts.Zip(multipliers))
        {
            if (multiplier + cut.Excess(u) is > 0 and double excess)
            {
                Vectors.Add(sum.Gradient, Penalty * excess, cut.Normal);
                Matrices.AddOuter(sum.Hessian, Penalty, cut.Normal, cut.Normal);
            }
        }

        return sum;
    }

    /// <summary>The best point on the way to the expansion's least one, and what it gains.</summary>
    private (double[] Point, double Gain) Search(ModelInputs here, double[] u, Quadratic expansion)
    {
        double[] direction = expansion.About(u.Times(-1)).LeastInBall().Plus(-1, u);
        double promised = -expansion.At(direction);
        if (!(promised > 0) || Vectors.Length(direction) < Tolerance * Vectors.Length(u))
        {
            return (u, 0);
        }

        Func<double, (double[] Variables, double[] Statistics)> along = here.Along(direction);
        double[] excesses = [.. cuts.Select((cut, i) => multipliers[i] + cut.Excess(u))];
        double[] rates = [.. cuts.Select(cut => Vectors.Dot(cut.Normal, direction))];
        (double origin, double penalty) = (ObjectiveAt(0), PenaltyAt(0));
        (double share, double change) = Change(1) is var whole && whole < -0.5 * promised ? (1, whole) : LineSearch.Least(Change);
        return (u.Plus(share, direction), -change);

        double ObjectiveAt(double t)
        {
            (double[] variables, double[] statistics) = along(t);
            return objective.Value(variables, statistics, rounding);
        }

        double PenaltyAt(double t) => excesses.Plus(t, rates).Sum(excess => excess > 0 ? Penalty * excess * excess / 2 : 0);

        double Change(double t) =>
            ((ObjectiveAt(t) - origin) / unit) + PenaltyAt(t) - penalty is var sum && !double.IsNaN(sum) ? sum : double.PositiveInfinity;
    }
}
