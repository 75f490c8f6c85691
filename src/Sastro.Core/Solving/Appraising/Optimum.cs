using Sastro.Core.Estimation;
using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>
/// Where the true optimum lies by the last models, and how their errors move it: to first order, an error e of the slopes moves
/// it by −H⁻¹e. Each limit that binds is a stiff spring in H, so the optimum slides along it, and moves with its error.
/// </summary>
internal sealed class Optimum
{
    /// <summary>Beside the aim's own slope and curvature.</summary>
    private const double Stiffness = 1e6;

    private readonly ModelErrors errors;
    private readonly Limit[] binding;
    private readonly double[] inverse;

    /// <summary>The directions in which the models show no curvature, as steps in scales whose largest part is 1.</summary>
    private readonly double[][] flat;

    /// <summary>By axis, how it changes with the place, in scales.</summary>
    private readonly double[][] rows;

    /// <summary>From the answer to the models' optimum.</summary>
    private readonly double[] way;

    /// <summary>How far that optimum lies from the models' centre, in radii.</summary>
    private readonly double beyond;

    /// <summary>How it moves with each of the sample's errors.</summary>
    private readonly double[][] shifts;
    private readonly double[] misfitCovariance;

    private Optimum(FinalModel model, ModelErrors errors, double[] best, IEnumerable<int> mattering)
    {
        this.errors = errors;
        (SearchContext context, int size) = (model.Context, best.Length);
        ModelInputs inputs = model.Inputs.About(best);
        ModelInputs[] shaken = [.. errors.Shaken.Select(each => each.About(best))];
        Quadratic aim = inputs.Expand(context.Aim, Constants.KinkRounding);
        double[][] slopeErrors =
            [.. shaken.Select(each => each.Expand(context.Aim, Constants.KinkRounding).Gradient.Plus(-1, aim.Gradient))];
        binding = Limit.Binding(model, errors.Wall, best, aim.Gradient, slopeErrors);
        double[] hessian = binding.Aggregate(aim.Hessian, (sum, limit) => sum.Plus(limit.Price, limit.Excess.Hessian));
        double stiffness = Stiffness * Math.Max(aim.Variation, Vectors.Length(hessian));
        double[] stiff = [.. hessian];
        Array.ForEach(binding, limit => Matrices.AddOuter(stiff, stiffness, limit.Excess.Gradient, limit.Excess.Gradient));
        (double[] curvatures, double[][] directions) = Matrices.Eigen(stiff, size);
        double blur = Math.Max(errors.Blur, Thresholds.LeastCurvature * Vectors.Length(hessian));
        inverse = Matrices.Compose(directions, curvatures.Select(each => each > blur ? 1 / each : 0));

        // A constraint that binds ties all of its variables together, which is no news.
        Ties = new(
            model.Region, model.IsFit ? inputs.WithoutCurvature().Expand(context.Aim).Hessian : hessian,
            binding.Any(limit => limit.Formula is not null) ? [] : mattering.Except(binding.Select(limit => limit.Axis ?? -1)));
        rows = model.Region.Rows;
        double[][] unbent = [.. directions.Where((_, i) => !(curvatures[i] > blur))];
        flat = [.. unbent.Select(InScales).Select(step => step.Times(1 / step.Max(Math.Abs)))];

        double[] slope = Pull(aim.Gradient, limit => limit.Excess, stiffness);
        double[] newton = Matrices.Apply(inverse, slope).Times(-1);
        double[] answer = model.Region.PlaceOf(model.Answer);
        way = best.Plus(1, newton).Plus(-1, answer);
        beyond = Vectors.Length(best.Plus(1, newton));
        shifts = [.. shaken.Zip(slopeErrors, (each, error) => Matrices.Apply(
            inverse, Pull(aim.Gradient.Plus(1, error), limit => limit.In(each), stiffness).Plus(-1, slope)))];
        misfitCovariance = Matrices.Multiply(Matrices.Multiply(inverse, errors.SlopeCovariance, size), inverse, size);

        double promised = Math.Abs(context.Aim.Evaluate(model.Answer, model.Inputs.StatisticsAt(answer)) - aim.Value)
            + Math.Abs(Vectors.Dot(aim.Gradient, newton) / 2)
            + unbent.Sum(direction => Math.Abs(Vectors.Dot(direction, slope)));
        double lost = shifts.Select(shift => Math.Abs(Matrices.Form(hessian, shift, shift)) / 2).DefaultIfEmpty().Average()
            + unbent.Sum(direction => RootMeanSquare(slopeErrors.Select(error => Vectors.Dot(direction, error))));
        Remaining = double.IsFinite(promised + lost) ? promised + lost : null;
    }

    /// <summary>What the way to the models' optimum gains, and what their errors should cost there.</summary>
    public double? Remaining { get; }

    public Ties Ties { get; }

    /// <summary>Takes the axes that matter too. Null if the models have overflowed.</summary>
    public static Optimum? Of(FinalModel model, ModelErrors errors, IEnumerable<int> mattering)
    {
        Cut[] cuts = [.. model.Region.Bounds(null), .. model.Region.Planes, .. errors.Wall is { } wall ? [wall] : (Cut[])[]];
        double[] best = StepSolver.Solve(model.Context.Objective, model.Inputs, cuts, model.Context.Domain.Curved);
        return model.Inputs.About(best).Expand(model.Context.Lagrangian, Constants.KinkRounding).Variation is > 1e-140 and < 1e140
            ? new(model, errors, best, mattering)
            : null;
    }

    /// <summary>The range of the true optimum along an axis, in scales from the answer. Null if it cannot be known.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="travel">How far the search has moved along it of late.</param>
    public (double Low, double High)? Range(int axis, double travel)
    {
        double[] row = rows[axis];
        double offset = Vectors.Dot(row, way);
        double sampled = RootMeanSquare(shifts.Select(shift => Vectors.Dot(row, shift)));
        double modelled = Math.Abs(Matrices.Form(misfitCovariance, row, row)) + (errors.Rounding * Math.Abs(Matrices.Form(inverse, row, row)));
        double half = Vectors.Length(
            [FinalEstimate.Quantile(errors.Freedom) * sampled, 2 * Math.Sqrt(modelled), Thresholds.WayError * offset]);

        // Where noise is not shared the search creeps, so a drift beyond the noise may go on for long.
        bool drifts = errors.IsUnpaired && Math.Abs(travel) > half;
        bool isKnown = half <= errors.Reach * Vectors.Length(row) && beyond <= errors.Reach && !drifts
            && Ties.Inflation(axis) < Thresholds.MostInflation
            && !flat.Any(step => Math.Abs(step[axis]) > Thresholds.FlatShare) && !binding.Any(limit => limit.IsWall);
        half *= errors.IsUnpaired ? Thresholds.UnpairedCaution : 1;

        // A way no longer than the range is wide only made up for the last sample's error.
        half = Math.Max(half, Thresholds.TravelError * (Math.Abs(travel) - half));
        return isKnown ? (Math.Min(0, offset - half), Math.Max(0, offset + half)) : null;
    }

    private static double RootMeanSquare(IEnumerable<double> values) =>
        Math.Sqrt(values.Select(value => value * value).DefaultIfEmpty().Average());

    private double[] InScales(double[] u) => [.. rows.Select(row => Vectors.Dot(row, u))];

    /// <summary>The slope of the Lagrangian, and the springs' pull towards their limits.</summary>
    private double[] Pull(double[] slope, Func<Limit, Quadratic> excessOf, double stiffness) => binding.Aggregate(
        slope, (sum, limit) => excessOf(limit) is var excess
            ? sum.Plus(limit.Price, excess.Gradient).Plus(stiffness * excess.Value, limit.Excess.Gradient) : sum);
}
