using System.Text.Json.Serialization;
using Sastro.Core.Sampling;
using Sastro.Core.Solving.Auto;
using Sastro.Core.Solving.Auto.Global;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving;

/// <summary>A sample that a search waits for. <paramref name="Site"/> names its point to that search.</summary>
internal readonly record struct SiteSample(int Site, SampleDesign Design, bool KeepValues);

/// <summary>What one search remembers between rounds, in its own coordinates. It is immutable, and it is stored.</summary>
internal sealed record SearchState
{
    /// <summary>The best point so far.</summary>
    public required double[] Incumbent { get; init; }

    /// <summary>Δ, in scaled units.</summary>
    public required double Radius { get; init; }

    public required SiteSample[] Pending { get; init; }

    /// <summary>The latest finished iteration.</summary>
    public IterationRecord? Latest { get; init; }

    /// <summary>Iterations in a row that moved by a full radius.</summary>
    public int FullSteps { get; init; }

    public Stop? Stop { get; init; }

    public StencilState? Stencil { get; init; }

    public AutoState? Auto { get; init; }

    public WideState? Wide { get; init; }

    public GlobalState? Global { get; init; }

    public GridState? Grid { get; init; }

    /// <summary>Null without constraints, and until the first iteration has ended.</summary>
    public Standing? Standing { get; init; }

    /// <summary>
    /// The first sample showed that the start meets the random constraints, so that the answer should gain on it.
    /// </summary>
    public bool StartHolds { get; init; }

    /// <summary>The run's calls so far. The coordinator sets this and the next two before each turn.</summary>
    [JsonIgnore]
    public long Calls { get; init; }

    /// <summary>This search's share of the calls that may still be planned.</summary>
    [JsonIgnore]
    public long CallsLeft { get; init; }

    /// <summary>See <see cref="SolverState.DrawsNamed"/>.</summary>
    [JsonIgnore]
    public long DrawsNamed { get; init; }

    /// <summary>The number of the iteration under way, from 1.</summary>
    public int Iteration() => (Latest?.Iteration ?? 0) + 1;

    public SearchState Stopped(StopReason reason, FormattableString message) =>
        this with { Pending = [], Stop = new(reason, FormattableString.Invariant(message)) };
}
