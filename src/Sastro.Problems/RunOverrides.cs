using Sastro.Core.Solving;

namespace Sastro.Problems;

/// <summary>What the command line puts in place of the run file's values.</summary>
/// <param name="Seed">--seed.</param>
/// <param name="Budget">--budget. A default validation follows it.</param>
/// <param name="Solver">--solver. It replaces the preset and keeps the file's other solver constants.</param>
/// <param name="Simulator">--simulator. The catalog entry that replaces the file's simulator.</param>
internal sealed record RunOverrides(long? Seed = null, long? Budget = null, string? Solver = null, string? Simulator = null)
{
    /// <summary>--max-time.</summary>
    public double? MaxSeconds { get; init; }

    /// <summary>--parallel.</summary>
    public long? Parallel { get; init; }

    /// <summary>--search.</summary>
    public SearchKind? Search { get; init; }

    /// <summary>--from. It replaces the starts of the variables that it names.</summary>
    public EarlierSolution? From { get; init; }
}
