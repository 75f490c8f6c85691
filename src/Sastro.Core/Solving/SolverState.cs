using Sastro.Core.Sampling;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving;

internal enum SolverPhase
{
    Search,
    Validation,
    Done,
}

/// <summary>A sample that the solver waits for. <paramref name="Site"/> names its point to the search that asked.</summary>
internal readonly record struct PendingSample(int Site, SampleDesign Design, bool KeepValues);

/// <summary>Why the search ended, with the figures that decided it.</summary>
internal sealed record Stop(StopReason Reason, string Message);

/// <summary>One row of a run's history, in the user's units and sign.</summary>
internal sealed record IterationRecord(
    int Iteration, long Calls, double[] Point, double Value, double Radius, long SampleSize,
    bool Accepted, double StandardError, double PlainStandardError);

/// <summary>
/// Everything that a run remembers between rounds. It is immutable, it is stored, and it does not grow with the
/// run.
/// </summary>
internal sealed record SolverState
{
    public required SolverPhase Phase { get; init; }

    /// <summary>The best point so far: every variable, in the user's units.</summary>
    public required double[] Incumbent { get; init; }

    /// <summary>Δ, in scaled units.</summary>
    public required double Radius { get; init; }

    public long Rounds { get; init; }

    public long Calls { get; init; }

    public long FailedCalls { get; init; }

    /// <summary>Draws named so far. A new sample takes its stream and its seeds from here.</summary>
    public long DrawsNamed { get; init; }

    public required PendingSample[] Pending { get; init; }

    /// <summary>The latest finished iteration.</summary>
    public IterationRecord? Latest { get; init; }

    /// <summary>Iterations in a row that moved by a full radius.</summary>
    public int FullSteps { get; init; }

    /// <summary>Points that had to be given up because a draw failed there.</summary>
    public long FailedPoints { get; init; }

    public string? LastFailure { get; init; }

    public Stop? Stop { get; init; }

    public FinalEstimate? Final { get; init; }

    /// <summary>Why the final estimate is missing or smaller than planned.</summary>
    public string? FinalProblem { get; init; }

    public StencilState? Stencil { get; init; }

    public AutoState? Auto { get; init; }

    /// <summary>The number of the iteration under way, from 1.</summary>
    public int Iteration() => (Latest?.Iteration ?? 0) + 1;

    public SolverState Stopped(StopReason reason, FormattableString message) =>
        this with { Pending = [], Stop = new(reason, FormattableString.Invariant(message)) };
}
