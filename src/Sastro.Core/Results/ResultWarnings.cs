using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using static System.FormattableString;

namespace Sastro.Core.Results;

/// <summary>What to know before trusting a result, the gravest first.</summary>
internal static class ResultWarnings
{
    private const string NoGainOpening = "The solution ";

    /// <summary>On fewer pairs, even a great gain has an interval that reaches zero.</summary>
    private const int FewestPairs = 6;

    public static string[] Of(Coordinator coordinator, SolverState state, IEnumerable<string> fileWarnings) =>
    [
        .. (Feasibility.Failure(coordinator.Plan, state) ?? NoGain(coordinator, state)) is { } first ? [first] : (string[])[],
        .. fileWarnings,
        .. Warnings(coordinator, state),
    ];

    /// <summary>The warning that must be read before the answer, if there is one.</summary>
    public static string? Leading(RunResult run) =>
        run.Warnings is [var first, ..] && ((string[])[NoGainOpening, Feasibility.Opening, Feasibility.OpeningOfEstimate])
            .Any(opening => first.StartsWith(opening, StringComparison.Ordinal)) ? first : null;

    public static IEnumerable<string> OfUnlisted(string[] notes) =>
    [
        .. notes.Where(note => note.StartsWith(BlockNotes.WarningMark)).Take(1).Select(note => note[1..]),
        .. notes.Where(note => !note.StartsWith(BlockNotes.WarningMark)).ToArray() is [_, ..] names
            ? [$"The simulator gives outputs that \"outputs\" does not list, and they are ignored: {string.Join(", ", names)}."]
            : (string[])[],
    ];

    /// <summary>Null unless the budget cannot pay for a single iteration.</summary>
    public static string? BudgetWarning(Coordinator coordinator) =>
        coordinator.Plan.Budget < coordinator.LeastUsefulBudget && coordinator.Box.Dimensions > 0
            && !coordinator.Plan.EstimateOnly
            ? Invariant(
                $"A budget of {coordinator.Plan.Budget} calls cannot pay for one iteration, so the solution is the start. ")
                + Invariant(
                    $"The least useful budget is {coordinator.LeastUsefulBudget}; a hundred times that is a fair first try.")
            : null;

    private static IEnumerable<string> Warnings(Coordinator coordinator, SolverState state)
    {
        if (BudgetWarning(coordinator) is { } tooSmall)
        {
            yield return tooSmall;
        }

        if (state.Stop?.Reason == StopReason.Failed)
        {
            yield break;
        }

        if (state.Stop is not null && !coordinator.Box.IsBoxed && RunsAway(coordinator, state))
        {
            yield return "The search had not settled when it ended, and the objective may be unbounded. "
                + "Give the variables a min and a max.";
        }
        else if (state.Latest is { } latest && Math.Max(Math.Abs(latest.Value), latest.PlainStandardError) > 1e250)
        {
            yield return "The objective's values are near the largest that a double holds. Check its units.";
        }

        if ((Feasibility.Unmeasured(coordinator.Plan, state) ?? Feasibility.Doubt(coordinator.Plan, state)) is { } unsure)
        {
            yield return unsure;
        }

        if (state.Final?.Doubt is { } doubt)
        {
            yield return $"The interval may miss the truth more often than 1 time in 20, since {doubt}. "
                + "More validation calls help.";
        }

        if (state.DroppedDraws > 0)
        {
            yield return Invariant($"{state.DroppedDraws:N0} draw(s) kept failing and were left out, ")
                + "so the estimates are of the calls that succeed. \"maxFailedShare\": 0 leaves none out. "
                + $"The last: {state.DropCause}";
        }

        foreach (string warning in OfUnlisted(state.Unlisted ?? []))
        {
            yield return warning;
        }

        if (state.FinalProblem is { } problem)
        {
            yield return $"The final estimate is {(state.Final is null ? "missing" : "smaller than planned")}: {problem}";
        }
        else if (state is { FailedPoints: > 0, LastFailure: not null })
        {
            yield return Invariant($"The search stepped around {state.FailedPoints:N0} point(s) where the simulator failed. ")
                + $"The last: {state.LastFailure}";
        }
    }

    private static bool RunsAway(Coordinator coordinator, SolverState state)
    {
        // Noise that grows with the objective stalls a runaway search, and then only the distance from the start shows it.
        double[] travelled = coordinator.StepFromStart(state.Incumbent);
        return state.Stop!.Reason == StopReason.Unbounded
            || state.Searches.Any(search => search.FullSteps >= 5)
            || Math.Abs(state.Latest?.Value ?? 0) > 1e300
            || (state.Latest?.StandardError > 0
                && travelled.Where((scales, axis) => Math.Abs(scales) * Math.Min(1, coordinator.Box.Scale(axis)) > 1e5).Any());
    }

    private static string? NoGain(Coordinator coordinator, SolverState state)
    {
        if (state is not { Phase: SolverPhase.Done, Stop.Reason: not (StopReason.Failed or StopReason.Fixed) }
            || coordinator.Plan.EstimateOnly || BudgetWarning(coordinator) is not null
            || (coordinator.Plan.Aim.HasRandomConstraints && !state.Searches[0].StartHolds))
        {
            return null;
        }

        return state.Incumbent.SequenceEqual(coordinator.Plan.Start())
            ? $"{NoGainOpening}is no better than the start: it is the start, since no step from there was found to gain."
            : state.Findings?.Gain?.WithInterval() is { Low: <= 0 } gain and not { Mean: > 0, Calls: < FewestPairs }
                ? Invariant(
                    $"{NoGainOpening}{(gain.Mean > 0 ? "may be" : "is")} no better than the start: on fresh draws it gains ")
                    + Invariant($"{gain.Mean:G3}, with a 95% interval from {gain.Low:G3} to {gain.High:G3}.")
            : null;
    }
}
