using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving;

internal enum SolverPhase
{
    Search,
    Validation,
    Done,
}

/// <summary>
/// A point by the variables in which it differs from the incumbent, since a stencil has many that differ in one.
/// </summary>
/// <param name="Variables">Null for all of them.</param>
/// <param name="Values">Their values.</param>
internal sealed record PointChange(int[]? Variables, double[] Values)
{
    public static PointChange Between(double[] from, double[] to)
    {
        int[] moved =
            [.. Enumerable.Range(0, to.Length)
                .Where(i => BitConverter.DoubleToInt64Bits(to[i]) != BitConverter.DoubleToInt64Bits(from[i]))];
        return 2 * moved.Length > to.Length ? new(null, to) : new(moved, [.. moved.Select(i => to[i])]);
    }

    public double[] From(double[] from)
    {
        double[] point = Variables is null ? Values : [.. from];
        foreach ((int i, int variable) in (Variables ?? []).Index())
        {
            point[variable] = Values[i];
        }

        return point;
    }
}

/// <summary>What a sample of the round is for.</summary>
internal enum SampleRole
{
    Search,

    /// <summary>The final estimate.</summary>
    Solution,

    /// <summary>The start, for the gain. The round's first sample of the solution is its pair.</summary>
    Start,

    /// <summary>One call that shows how long the simulator's lists are.</summary>
    Shape,
}

/// <summary>A sample of the round under way, with its point in the user's units.</summary>
internal sealed record PendingSample(PointChange Point, SampleDesign Design, bool KeepValues, SampleRole Role);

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

    public required SearchState[] Searches { get; init; }

    /// <summary>Kept here so that a result can be read without a search.</summary>
    public required SolverChoice Choice { get; init; }

    public long Rounds { get; init; }

    /// <summary>The waves of all rounds: how often the run had to wait for calls before it could choose more.</summary>
    public long Waits { get; init; }

    public long Calls { get; init; }

    public long FailedCalls { get; init; }

    /// <summary>Draws named so far. A new sample takes its stream and its seeds from here.</summary>
    public long DrawsNamed { get; init; }

    /// <summary>The round: the samples of each search in turn, and then those of the validation.</summary>
    public required PendingSample[] Pending { get; init; }

    /// <summary>The latest finished iteration.</summary>
    public IterationRecord? Latest { get; init; }

    /// <summary>Points that had to be given up because a draw failed there.</summary>
    public long FailedPoints { get; init; }

    public string? LastFailure { get; init; }

    /// <summary>Draws that kept failing and were left out of their samples, and why the last one did.</summary>
    public long DroppedDraws { get; init; }

    public string? DropCause { get; init; }

    /// <summary>No two draws have differed, as far as the search has seen.</summary>
    public bool SeemsNoiseless { get; init; }

    /// <summary>The budget has been raised, and calls that the search cannot use go to the final estimate.</summary>
    public bool IsExtended { get; init; }

    /// <summary>A deterministic simulator's one call at the start. With the next, it makes a validation needless.</summary>
    public SampleOutcome? AtStart { get; init; }

    public SampleOutcome? AtIncumbent { get; init; }

    /// <summary>See <see cref="Readout.Lengths"/>.</summary>
    public int[]? OutputLengths { get; init; }

    /// <summary>Outputs that the simulator gave, and the problem does not list.</summary>
    public string[]? Unlisted { get; init; }

    /// <summary>Null without a time limit. The driver sets it before each round is told.</summary>
    public Pace? Pace { get; init; }

    /// <summary>What a global search has found beside the incumbent, in the user's units.</summary>
    public Exploration? Exploration { get; init; }

    /// <summary>The leading search's.</summary>
    public Standing? Standing { get; init; }

    public Stop? Stop { get; init; }

    /// <summary>Null for a run of release 0.1.0, and before the first iteration.</summary>
    public Trend? Trend { get; init; }

    /// <summary>Null while the search goes on, and if it kept no models.</summary>
    public Appraisal? Appraisal { get; init; }

    /// <summary>The validation's samples so far, until its last ones have come.</summary>
    public SampleOutcome[]? Pieces { get; init; }

    /// <summary>The aim at the solution.</summary>
    public FinalEstimate? Final { get; init; }

    public Findings? Findings { get; init; }

    /// <summary>Why the final estimate is missing or smaller than planned.</summary>
    public string? FinalProblem { get; init; }

    public SolverState Stopped(StopReason reason, FormattableString message) =>
        this with { Pending = [], Stop = new(reason, FormattableString.Invariant(message)) };

    public SolverState Finished() => this with { Phase = SolverPhase.Done, Pending = [], Pieces = null };

    public SolverState FailedAtStart() =>
        Stopped(StopReason.Failed, $"the simulator failed at the start values: {LastFailure}").Finished();
}

/// <summary>What the validation found beside the aim.</summary>
/// <param name="Statistics">Each statistic of the aim.</param>
/// <param name="Outputs">The mean of each number of the outputs.</param>
/// <param name="Gain">The improvement on the start.</param>
internal sealed record Findings(FinalEstimate[] Statistics, FinalEstimate[] Outputs, FinalEstimate? Gain)
{
    /// <summary>By constraint; null for one that has no finite value on these draws.</summary>
    public ConstraintEstimate?[] Constraints { get; init; } = [];
}
