using MathNet.Numerics.Distributions;
using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// Independent samples at points close together, pooled: how well they know the constraints, and the margins that follow.
/// </summary>
internal sealed class Evidence
{
    private readonly SearchContext context;
    private readonly Observation[] samples;
    public Evidence(SearchContext context, Observation[] samples)
    {
        (this.context, this.samples) = (context, samples);
        double[] worth = [.. samples.Select(sample => Portable.Pow(sample.Size, 2 * context.Sampler.Rate))];
        bool isExact = !samples.Any(sample => sample.IsNoisy) || context.Plan.AffordsCensus(samples[^1].Size);
        Weights = isExact ? Vectors.Unit(samples.Length, samples.Length - 1) : worth.Times(1 / worth.Sum());
    }

    /// <summary>By sample. Without noise the last one alone counts, since it lies nearest.</summary>
    public double[] Weights { get; }

    public long Calls => samples.Sum(sample => sample.Size);

    /// <summary>What one sample says of its own point. Null without constraints.</summary>
    public static Standing? At(SearchContext context, Observation point) =>
        context.Plan.Aim.Constraints.Length == 0 ? null
            : new Evidence(context, [point]).Standing(point.Point, point.Values, isAssured: false);

    public static bool ClearlyHolds(SearchContext context, Observation point, double errors) =>
        context.Random.All(each => point.Of(each.Excess) + (errors * point.ErrorOf(each.Excess)) <= 0);

    /// <summary>The pooled mean of something that each sample has.</summary>
    public double[] Pool(Func<Observation, double[]> each) => Pool(samples.Select(each));

    public double[] Pool(IEnumerable<double[]> bySample) =>
        bySample.Zip(Weights, (values, weight) => values.Times(weight)).Aggregate((sum, next) => sum.Plus(1, next));

    /// <summary>A formula's standard error, with its degrees of freedom by Satterthwaite's rule.</summary>
    public (double Error, double Freedom) ErrorOf(Expression formula)
    {
        double[] errors = [.. samples.Zip(Weights, (sample, weight) => weight * sample.ErrorOf(formula))];
        double error = Vectors.Length(errors);
        return error is not (> 0 and < double.PositiveInfinity) ? (0, 1)
            : (error,
                1 / errors.Zip(samples, (own, sample) => Portable.Pow(own / error, 4) / Math.Max(1, sample.Parts - 1)).Sum());
    }

    /// <summary>
    /// By random constraint, how many errors of room give the stated confidence. The risk is shared among those that are near.
    /// </summary>
    public double[] Multiples()
    {
        (double Error, double Freedom)[] errors = [.. context.Random.Select((_, j) => ErrorOf(context.ExcessOf(j)))];
        int near = errors.Where((each, j) =>
            each.Error > 0 && samples[^1].Of(context.ExcessOf(j)) > -Constants.ClearRoom * each.Error).Count();
        double level = 1 - (Constants.NoiseRisk * (1 - context.Plan.Aim.Confidence) / Math.Max(1, near));
        return [.. errors.Select(each =>
            each.Error > 0 ? StudentT.InvCDF(0, 1, each.Freedom, level) : Normal.InvCDF(0, 1, level))];
    }

    public Standing Standing(double[] point, double[] values, bool isAssured, Easing?[]? easings = null)
    {
        values = [.. values.Zip(context.Plan.Aim.Statistics, (value, each) =>
            each.Kind == StatisticKind.Prob ? Math.Clamp(value, 0, 1) : value)];
        return new(
            [.. context.Plan.Aim.Constraints.Select((each, i) =>
                new ConstraintEstimate(Estimate(each.Left), Estimate(each.Excess), easings?[i]))],
            isAssured || context.Random.Length == 0);

        FinalEstimate Estimate(Expression formula)
        {
            (double error, double freedom) = ErrorOf(formula);
            return new(formula.Evaluate(point, values) is var value && double.IsFinite(value) ? value : 0, error, freedom, Calls);
        }
    }
}
