using Sastro.Core.Aims;

namespace Sastro.Core.Models;

/// <summary>
/// Minimizes a formula of models within the unit ball, some cuts and some curved constraints. It takes Newton steps, each the
/// exact least point of an
/// expansion in the ball. The limits enter as an augmented Lagrangian, and kinks are rounded off less and less.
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
    private readonly Curve[] curves;

    /// <summary>For each cut, and then each curve.</summary>
    private readonly bool[] isEquality;
    private readonly double[] multipliers;
    private readonly double unit;
    private double rounding;

    private StepSolver(Expression formula, ModelInputs inputs, IEnumerable<Cut> cuts, IEnumerable<Constraint> curved)
    {
        (objective, this.inputs, this.cuts) = (new(formula, inputs), inputs, [.. cuts.Where(cut => cut.Offset < 1)]);
        curves = [.. curved.Select(constraint => Curve.Of(constraint, inputs)).OfType<Curve>()];
        isEquality = [.. this.cuts.Select(cut => cut.IsEquality), .. curves.Select(curve => curve.IsEquality)];
        multipliers = new double[isEquality.Length];
        rounding = objective.HasKinks || curves.Any(curve => curve.Function.HasKinks) ? FirstRounding : 0;
        unit = objective.Expand(inputs, objective.HasKinks ? 1 : 0).Variation;
    }

    public static double[] Solve(Expression formula, ModelInputs inputs, IEnumerable<Cut> cuts, IEnumerable<Constraint>? curved =
        null) =>
        new StepSolver(formula, inputs, cuts, curved ?? []).Solve();

    private double[] Solve()
    {
        double[] u = new double[inputs.Dimensions];
        for (int round = 0; round < MostRounds && unit is > 1e-305 and < double.PositiveInfinity; round++)
        {
            u = Descend(u);
            double change = 0;
            foreach ((int i, double next) in Pressures(u, inputs.VariablesAt(u)).Index())
            {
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
                (next, gain) =
                    Search(here, u, expansion with { Hessian = Matrices.Compose(directions, curvatures.Select(Math.Abs)) });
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
        foreach ((int i, double pressure) in Pressures(u, here.Centre).Index()
            .Where(each => each.Item > 0 || isEquality[each.Index]))
        {
            Curve? curve = i < cuts.Length ? null : curves[i - cuts.Length];
            Quadratic? bent = curve?.Function.Expand(here, rounding);
            double[] normal = bent?.Gradient.Times(1 / curve!.Unit) ?? cuts[i].Normal;
            Vectors.Add(sum.Gradient, Penalty * pressure, normal);
            Matrices.AddOuter(sum.Hessian, Penalty, normal, normal);
            if (bent is not null)
            {
                Vectors.Add(sum.Hessian, Penalty * pressure / curve!.Unit, bent.Hessian);
            }
        }

        return sum;
    }

    /// <summary>By limit, its multiplier plus its excess, which an inequality that has room does not feel.</summary>
    private double[] Pressures(double[] u, double[] variables) =>
        Pressures([.. cuts.Select(cut => cut.Excess(u))], variables, 0, []);

    private double[] Pressures(double[] excesses, double[] variables, double t, double[] rates)
    {
        double[] pressures = new double[multipliers.Length];
        for (int i = 0; i < pressures.Length; i++)
        {
            Curve? curve = i < cuts.Length ? null : curves[i - cuts.Length];
            double excess = curve is null ? excesses[i] + (t == 0 ? 0 : t * rates[i])
                : curve.Function.Value(variables, [], rounding) / curve.Unit;
            pressures[i] = isEquality[i] ? multipliers[i] + excess : Math.Max(0, multipliers[i] + excess);
        }

        return pressures;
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
        double[] excesses = [.. cuts.Select(cut => cut.Excess(u))];
        double[] rates = [.. cuts.Select(cut => Vectors.Dot(cut.Normal, direction))];
        (double origin, double penalty) = At(0);
        (double share, double change) = Change(1) is var whole && whole < -0.5 * promised ? (1, whole) : LineSearch.Least(Change);
        return (u.Plus(share, direction), -change);

        (double Objective, double Penalty) At(double t)
        {
            (double[] variables, double[] statistics) = along(t);
            double[] pressures = Pressures(excesses, variables, t, rates);
            return (objective.Value(variables, statistics, rounding), Penalty * Vectors.Dot(pressures, pressures) / 2);
        }

        double Change(double t)
        {
            (double value, double added) = At(t);
            double sum = ((value - origin) / unit) + added - penalty;
            return double.IsNaN(sum) ? double.PositiveInfinity : sum;
        }
    }

    /// <summary>A curved constraint, and the size of its changes in the ball.</summary>
    private sealed record Curve(ComposedFunction Function, double Unit, bool IsEquality)
    {
        public static Curve? Of(Constraint constraint, ModelInputs inputs)
        {
            ComposedFunction function = new(constraint.Excess, inputs);
            double unit = function.Expand(inputs, 1).Variation;
            return unit is > 1e-305 and < double.PositiveInfinity ? new(function, unit, constraint.Relation == Relation.Equal)
                : null;
        }
    }
}
