using System.Numerics;
using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto;

/// <summary>Knows the sizes that a level may have, turns probes into samples, and their outcomes into observations.</summary>
internal sealed class LevelSampler
{
    // Up to here a round's values travel and are stored as they are. Beyond, each part is a request of its own.
    private const long MostKeptValues = 16384;
    private const int PlainParts = 8;
    private readonly SearchPlan plan;
    private readonly Expression[] formulas;
    private readonly long mostKept;

    public LevelSampler(SearchPlan plan, int dimensions)
    {
        this.plan = plan;
        Forms = new(plan.Aim);
        formulas = [plan.Aim.Formula, .. plan.Aim.Constraints.Where(each => each.IsRandom).Select(each => each.Excess)];
        mostKept = Math.Max(16, MostKeptValues / ((2 * dimensions) + 1) / plan.Aim.Columns());
        Kind = plan.NoiseDimensions == 0 ? SharedSamplerKind.Plain : plan.Settings.Sampler ?? plan.NoiseDimensions switch
        {
            1 => SharedSamplerKind.Strata,
            <= SobolDirections.Dimensions => SharedSamplerKind.Sobol,
            _ => SharedSamplerKind.LatinHypercube,
        };
    }

    public Forms Forms { get; }

    public SharedSamplerKind Kind { get; }

    /// <summary>The draws that belong together: a mirrored pair, or one.</summary>
    public int Unit => Kind == SharedSamplerKind.Plain ? 1 : 2;

    /// <summary>The power of 1/n with which errors are taken to fall: between that of smooth and of rough objectives.</summary>
    public double Rate => Kind switch
    {
        SharedSamplerKind.Strata => 1.25,
        SharedSamplerKind.Sobol => 0.9,
        _ => 0.5,
    };

    /// <summary>By how much the scatter of a sample's parts overstates the error of the whole, at that rate.</summary>
    public double Overstatement(long size) => Portable.Pow(Parts(size), Rate - 0.5);

    /// <summary>The size that gives the least error within the limit. A net gains little from a small net beside it.</summary>
    public long Best(long limit) => AtMost(limit, Kind is SharedSamplerKind.Sobol or SharedSamplerKind.LatinHypercube ? 2 : 64);

    /// <summary>The largest size within the limit that is a sum of at most so many neighbouring powers of two.</summary>
    public long AtMost(long limit, int powers)
    {
        int dropped = Math.Max(Unit - 1, BitOperations.Log2((ulong)Math.Max(1, limit)) + 1 - powers);
        return plan.AffordsCensus(limit) ? plan.CensusRows : limit <= 1 ? limit : limit >> dropped << dropped;
    }

    public long AtLeast(long size) => AtMost(size == 1 ? 1 : size + (size % Unit), 64);

    public IEnumerable<SiteSample> Samples(int site, Level level) => level.Size <= mostKept || Parts(level.Size) == 1
        ? [new(site, Design(level, 0, level.Size), KeepValues: Parts(level.Size) > 1)]
        : Enumerable.Range(0, Parts(level.Size)).Select(part => Part(site, level, part));

    /// <summary>One part of a sample, as a request of its own.</summary>
    public SiteSample Part(int site, Level level, int part)
    {
        (long start, long end) = (Start(level.Size, Parts(level.Size), part), Start(level.Size, Parts(level.Size), part + 1));
        return new(site, Design(level, start, end - start), KeepValues: level.Size <= mostKept);
    }

    public Observation Observe(double[] point, IReadOnlyList<SampleOutcome> outcomes)
    {
        long size = outcomes.Sum(outcome => outcome.Design.Calls);
        PooledSample whole = new(outcomes);
        double[] values = outcomes.Any(outcome => outcome.Failure is not null) || size - whole.Calls > plan.MayDrop(
            outcomes[0].Design.Whole > 0 ? outcomes[0].Design.Whole : size) ? [] : whole.Measure(plan.Aim.Statistics);
        if (values.Length == 0
            || !values.Concat(formulas.Select(formula => formula.Evaluate(point, values))).All(SampleStatistics.IsUsable))
        {
            return new(point, size, [], []);
        }

        int count = Parts(size);
        IEnumerable<SampleOutcome> pieces = outcomes.Count > 1 || outcomes[0].Values is null ? outcomes
            : Enumerable.Range(0, count)
                .Select(part => outcomes[0].Slice(new(Start(size, count, part), Start(size, count, part + 1))));
        values = Forms.Extended(values, whole.Calls);
        double[][] parts = [.. pieces.Select(part => part.Statistics.Calls == 0 ? values
            : Forms.Extended(new PooledSample([part]).Measure(plan.Aim.Statistics), values, whole.Calls))];
        double[] mean = parts.Aggregate(parts[0], (sum, part) => sum.Plus(1.0 / parts.Length, part.Plus(-1, parts[0])));
        double[] sensitivities = ComposedFunction.Sensitivities(plan.Aim.Formula, point, values);

        // The aim may be a plain cost, with all the noise in the constraints.
        sensitivities =
            Vectors.Length(sensitivities) > 0 || !plan.Aim.HasRandomConstraints ? sensitivities : [.. values.Select(_ => 1.0)];
        double spread = Vectors.Length(
            [.. plan.Aim.Statistics.Select((each, k) => sensitivities[k] * whole.Summary(each.Column).PlainDeviation)]);
        return new(
            point, size, values, parts.Length < 2 ? [] : [.. parts.SelectMany(part => part.Plus(-1, mean))],
            Math.Min(spread, SampleStatistics.LargestValue), size - whole.Calls)
        {
            Unfit = Forms.Unfit(whole),
        };
    }

    public int Parts(long size) => plan.AffordsCensus(size) ? 1
        : (int)Math.Clamp(size / Unit, 1, Kind == SharedSamplerKind.Plain ? PlainParts : MirroredDraws.Parts);

    private long Start(long size, int parts, int part) =>
        part == parts ? size : Unit * MirroredDraws.PartStart(size / Unit, parts, part);

    private SampleDesign Design(Level level, long start, long calls)
    {
        (long size, long stream) = level;
        return (size == 1 ? SharedSamplerKind.Plain : Kind) switch
        {
            _ when plan.AffordsCensus(size) => SampleDesign.Census(size, stream),
            SharedSamplerKind.Strata => new(SamplerKind.Mirrored, stream, stream + start, calls, 1, size),
            SharedSamplerKind.Sobol => new(SamplerKind.Sobol, stream, stream + start, calls, 1, size),
            SharedSamplerKind.LatinHypercube => new(SamplerKind.Latin, stream, stream + start, calls, 1, size),
            _ => new(SamplerKind.Plain, stream, stream + start, calls, 1, size),
        };
    }
}
