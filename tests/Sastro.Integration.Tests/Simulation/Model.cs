using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Integration.Tests.Simulation;

/// <summary>The state of the simulator on one machine.</summary>
internal enum Health
{
    Sound,

    /// <summary>Every call fails at once, as without a licence.</summary>
    Broken,

    /// <summary>The silo cannot even start it.</summary>
    Missing,

    /// <summary>No call ever ends.</summary>
    Hanging,

    /// <summary>Its values are 1.001 times the true ones.</summary>
    Altered,

    /// <summary>As altered, and the catalog says so.</summary>
    OtherVersion,
}

/// <summary>A formula that behaves as a user's program does: one call at a time, with a row for the record, and faults.</summary>
internal sealed class Model(IEvaluator formula, Schedule schedule, Func<Health> health, Random random) : IEvaluator
{
    private int seed;

    public int BatchSize => 1;

    /// <summary>Is told of each call, and returns whether it is one that takes its silo down.</summary>
    public Func<double[], int, bool> IsDeadly { get; init; }

    public bool MetDeadlyCall { get; set; }

    public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
    {
        formula.Evaluate(point, draws, values, cancellation);
        seed = draws.Seed(0);
        MetDeadlyCall = health() != Health.Broken && IsDeadly(point.ToArray(), seed);
        double factor = health() == Health.Broken || MetDeadlyCall || (schedule.HasBadSeeds && seed % 50 == 0) ? double.NaN
            : !schedule.Repeats ? 1 + (random.NextDouble() / 1000)
            : health() == Health.Sound ? 1
            : 1.001;
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    public string DescribeFailure(int draw) => health() == Health.Broken ? "no licence" : "a bad seed";

    public CallRow RowOf(int draw) => new(seed, 0, [], [], "");

    public void Dispose() => formula.Dispose();
}
