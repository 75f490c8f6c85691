using System.Numerics;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto;

/// <summary>Turns points into requests for a level's draws, and the outcomes into estimates that pair up.</summary>
internal sealed class SharedSampler
{
    // Up to here a round's values travel and are stored as they are. Beyond, each part is a request of its own.
    private const long MostKeptValues = 8192;
    private const int PlainParts = 8;
    private readonly SearchPlan plan;
    private readonly long mostKept;

    public SharedSampler(SearchPlan plan, int points)
    {
        this.plan = plan;
        mostKept = Math.Max(16, MostKeptValues / points / plan.Aim.Columns());
        Kind = plan.NoiseDimensions == 0 ? SharedSamplerKind.Plain : plan.Settings.Sampler ?? plan.NoiseDimensions switch
        {
            1 => SharedSamplerKind.Strata,
            <= SobolDirections.Dimensions => SharedSamplerKind.Sobol,
            _ => SharedSamplerKind.LatinHypercube,
        };
    }

    public SharedSamplerKind Kind { get; }

    /// <summary>The least size that shows an error: two parts.</summary>
    public long Smallest => plan.AffordsCensus(2 * Unit) ? plan.CensusRows : 2 * Unit;

    /// <summary>The power of 1/n with which errors are taken to fall: between that of smooth and of rough objectives.</summary>
    public double Rate(bool isUnpaired) => isUnpaired ? 0.5 : Kind switch
    {
        SharedSamplerKind.Strata => 1.25,
        SharedSamplerKind.Sobol => 0.9,
        _ => 0.5,
    };

    /// <summary>By how much the scatter of a sample's parts overstates the error of the whole, at that rate.</summary>
    public double Overstatement(long size, bool isUnpaired) => Math.Pow(Parts(size), Rate(isUnpaired) - 0.5);

    private int Unit => Kind == SharedSamplerKind.Plain ? 1 : 2;

    private bool NeedsPowersOfTwo => Kind is SharedSamplerKind.Sobol or SharedSamplerKind.LatinHypercube;

    /// <summary>The largest size within the limit that is a sum of at most so many neighbouring powers of two.</summary>
    public long AtMost(long limit, int powers)
    {
        if (plan.AffordsCensus(limit))
        {
            return plan.CensusRows;
        }

        int dropped = Math.Max(Unit - 1, BitOperations.Log2((ulong)Math.Max(1, limit)) + 1 - powers);
        return limit < Smallest ? 0 : limit >> dropped << dropped;
    }

    public long AtLeast(long size) => plan.AffordsCensus(size + (size % Unit)) ? plan.CensusRows : size + (size % Unit);

    /// <summary>The size that gives the least error within the limit. A net gains little from a small net beside it.</summary>
    public long Best(long limit) => AtMost(limit, NeedsPowersOfTwo ? 2 : 64);

    public SearchState Ask(SearchState state, IEnumerable<int> sites)
    {
        Level level = state.Auto!.Level;
        long named = state.DrawsNamed;
        List<SiteSample> pending = [];
        foreach (int site in sites)
        {
            long stream = plan.Settings.ShareDraws == false ? named : level.Stream;
            named += plan.Settings.ShareDraws == false ? level.Size : 0;
            int parts = Parts(level.Size);
            int requests = level.Size <= mostKept ? 1 : parts;
            for (int request = 0; request < requests; request++)
            {
                (long start, long end) = (Start(level.Size, requests, request), Start(level.Size, requests, request + 1));
                pending.Add(new(site, Design(stream, start, end - start, level.Size), requests < parts));
            }
        }

        return state with { Pending = [.. pending], DrawsNamed = named };
    }

    /// <summary>The estimate from the outcomes of one point; null if any of its draws failed.</summary>
    public SharedEstimate? Gather(double[] point, IReadOnlyList<SampleOutcome> outcomes)
    {
        if (outcomes.Any(outcome => outcome.Failure is not null))
        {
            return null;
        }

        PooledSample whole = new(outcomes);
        int parts = Parts(whole.Calls);
        double value = AimOn(whole);
        double[] values =
        [
            .. (outcomes[0].Values is null ? outcomes : Enumerable.Range(0, parts).Select(PartOf))
                .Select(part => AimOn(new([part]))).Select(part => SampleStatistics.IsUsable(part) ? part : value),
        ];
        double spread =
            plan.Aim.IsOneMean ? whole.Summary(0).PlainDeviation : Vectors.StandardError(values) * Math.Sqrt(whole.Calls);
        return SampleStatistics.IsUsable(value) ? new(value, values, spread) : null;

        double AimOn(PooledSample sample) => plan.Aim.Formula.Evaluate(point, sample.Measure(plan.Aim.Statistics));

        SampleOutcome PartOf(int part) =>
            outcomes[0].Slice(new(Start(whole.Calls, parts, part), Start(whole.Calls, parts, part + 1)));
    }

    private int Parts(long size) => plan.AffordsCensus(size) ? 1
        : (int)Math.Min(size / Unit, Kind == SharedSamplerKind.Plain ? PlainParts : MirroredDraws.Parts);

    private long Start(long size, int parts, int part) =>
        part == parts ? size : Unit * MirroredDraws.PartStart(size / Unit, parts, part);

    private SampleDesign Design(long stream, long start, long calls, long size) => Kind switch
    {
        _ when plan.AffordsCensus(size) => SampleDesign.Census(size, stream),
        SharedSamplerKind.Strata => new(SamplerKind.Mirrored, stream, stream + start, calls, 1, size),
        SharedSamplerKind.Sobol => new(SamplerKind.Sobol, stream, stream + start, calls, 1, size),
        SharedSamplerKind.LatinHypercube => new(SamplerKind.Latin, stream, stream + start, calls, 1, size),
        _ => new(SamplerKind.Plain, stream + start, stream + start, calls, 1),
    };
}
