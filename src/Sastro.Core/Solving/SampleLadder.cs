using System.Numerics;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>The estimate at one point, and what it takes to refine it.</summary>
/// <param name="Statistics">Of all draws so far.</param>
/// <param name="Stream">Their stream.</param>
/// <param name="Values">The values in stratum order, while a nested sample is small.</param>
/// <param name="Failure">Why the point has no estimate.</param>
internal sealed record PointEstimate(SampleStatistics Statistics, long Stream, double[]? Values = null, string? Failure = null);

/// <summary>The sample sizes that a sampler admits, and how it climbs from one to the next.</summary>
internal sealed class SampleLadder(SearchPlan plan, int points)
{
    private const long Unaffordable = 1L << 50;
    private readonly StrataKind kind = plan.NoiseDimensions == 0 ? StrataKind.None : plan.Settings.Strata;
    private readonly int perStratum = plan.Settings.DrawsPerStratum;

    // Halving a stratum pairs old values with new ones, so values are kept, up to what a checkpoint can carry.
    private readonly long keptValuesLimit = Math.Max(64, 16384 / points);

    public StrataKind Kind => kind;

    public long Smallest => UpToCensus(kind == StrataKind.None ? 2 : perStratum);

    public long AtLeast(double size)
    {
        long wanted = UpToCensus((long)Math.Min(Math.Ceiling(size), Unaffordable));
        long below = AtMost(wanted);
        return below == wanted ? wanted : below == 0 ? Smallest : Above(below);
    }

    /// <summary>The largest admissible size within the limit, or 0.</summary>
    public long AtMost(long size) => size < Smallest ? 0 : kind switch
    {
        _ when plan.AffordsCensus(size) => plan.CensusRows,
        StrataKind.Nested => (long)perStratum << BitOperations.Log2((ulong)(size / perStratum)),
        StrataKind.Grid =>
            perStratum * GridShape.Cube(GridShape.Side(size / perStratum, plan.NoiseDimensions), plan.NoiseDimensions),
        _ => size,
    };

    /// <summary>The next size to try. Plain samples aim at the rule, but at most double, since s may be far off.</summary>
    public long Next(long size, double required) => kind == StrataKind.None
        ? UpToCensus((long)Math.Clamp(Math.Ceiling(required), size + 1 + (size / 16), 2 * size))
        : Above(size);

    public SampleDesign Fresh(long size, long firstDraw) => kind switch
    {
        _ when plan.AffordsCensus(size) => SampleDesign.Census(size, firstDraw),
        StrataKind.Nested => new(SamplerKind.Nested, firstDraw, firstDraw, size / perStratum, perStratum),
        StrataKind.Grid => new(SamplerKind.Grid, firstDraw, firstDraw, size / perStratum, perStratum),
        _ => new(SamplerKind.Plain, firstDraw, firstDraw, size, 1),
    };

    /// <summary>The draws that take an estimate to <paramref name="size"/>.</summary>
    public SampleDesign Refinement(PointEstimate estimate, long size, long firstDraw) => kind switch
    {
        _ when plan.AffordsCensus(size) => Fresh(size, firstDraw),
        StrataKind.Nested =>
            new(SamplerKind.NestedHalves, estimate.Stream, firstDraw, estimate.Statistics.Calls / perStratum, perStratum),
        StrataKind.Grid => Fresh(size, firstDraw),
        _ => Fresh(size - estimate.Statistics.Calls, firstDraw),
    };

    public bool KeepsValues(SampleDesign design) =>
        design.Kind is SamplerKind.Nested or SamplerKind.NestedHalves && design.Calls <= keptValuesLimit;

    public PointEstimate Absorb(PointEstimate? earlier, SampleDesign design, SampleOutcome outcome)
    {
        if (outcome.Dropped > 0)
        {
            // The ladder counts in planned draws, so the gaps show as a larger deviation.
            SampleStatistics present = outcome.Statistics;
            double spread = present.Spread * Math.Sqrt((double)design.Calls / present.Calls);
            outcome =
                new(design, [present with { Calls = design.Calls, Groups = design.Groups, Spread = spread, Within =
                spread, WithinQuartic = spread }]);
        }

        if (earlier is null || outcome.Failure is not null || design.Kind is SamplerKind.Grid or SamplerKind.Census)
        {
            return new(outcome.Statistics, design.Stream, outcome.Values, outcome.Failure);
        }

        if (earlier.Values is null || outcome.Values is null)
        {
            // Without values, s comes from the added draws in the strata before halving. That s is never the smaller
            // one in expectation, so the rule errs towards more draws. The mean still uses every call.
            SampleStatistics added = outcome.Statistics;
            SampleStatistics all =
                earlier.Statistics.Merge(added) with { Within = added.Within, WithinQuartic = added.WithinQuartic };
            return new(all, earlier.Stream);
        }

        double[] values = NestedStrata.Interleave(plan.Seed, design, earlier.Values, outcome.Values);
        return new(PageReducer.ReduceSample(design, values), earlier.Stream, values);
    }

    private long UpToCensus(long size) => plan.AffordsCensus(size) ? plan.CensusRows : size;

    private long Above(long size) => UpToCensus(kind switch
    {
        StrataKind.Nested => 2 * size,
        StrataKind.Grid =>
            perStratum * GridShape.Cube(GridShape.Side(size / perStratum, plan.NoiseDimensions) + 1, plan.NoiseDimensions),
        _ => size + 1,
    });
}
