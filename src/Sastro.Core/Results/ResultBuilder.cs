using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using static System.FormattableString;

namespace Sastro.Core.Results;

/// <summary>Turns the solver's state into what users read.</summary>
internal static class ResultBuilder
{
    public static RunResult Build(
        string id, string name, Solver solver, SolverState state, RoundProgress? round, IEnumerable<IterationRecord> history)
    {
        SearchPlan plan = solver.Plan;
        bool done = state.Phase == SolverPhase.Done;
        return new()
        {
            Id = id,
            Name = name,
            Status = !done ? RunStatus.Running : state.Stop!.Reason == StopReason.Failed ? RunStatus.Failed : RunStatus.Completed,
            StopReason = done ? state.Stop!.Reason : null,
            Message = done ? state.Stop!.Message : null,
            Goal = plan.Goal,
            Solution = Named(plan, state.Incumbent),
            Estimate = done ? state.Final?.WithInterval() : null,
            Value = state.Latest?.Value,
            Radius = state.Latest?.Radius,
            SampleSize = state.Latest?.SampleSize,
            Calls = state.Calls + (round?.Calls ?? 0),
            FailedCalls = state.FailedCalls + (round?.FailedCalls ?? 0),
            Budget = plan.Budget,
            Iterations = state.Latest?.Iteration ?? 0,
            Seed = plan.Seed,
            Solver = solver.Choice(state),
            Warnings = [.. Warnings(solver, state)],
            History = [.. history.Select(record => Entry(plan, record))],
        };
    }

    /// <summary>Null unless the budget cannot pay for a single iteration.</summary>
    public static string? BudgetWarning(Solver solver) =>
        solver.Plan.Budget < solver.LeastUsefulBudget && solver.Space.Dimensions > 0 && !solver.Plan.EstimateOnly
            ? Invariant($"A budget of {solver.Plan.Budget} calls cannot pay for one iteration, so the solution is the start. ")
                + Invariant($"The least useful budget is {solver.LeastUsefulBudget}; a hundred times that is a fair first try.")
            : null;

    private static IEnumerable<string> Warnings(Solver solver, SolverState state)
    {
        if (BudgetWarning(solver) is { } tooSmall)
        {
            yield return tooSmall;
        }

        if (state.Stop?.Reason == StopReason.Failed)
        {
            yield break;
        }

        if (state.Stop is not null && !solver.Space.IsBoxed && RunsAway(solver, state))
        {
            yield return "The search had not settled when it ended, and the objective may be unbounded. "
                + "Give the variables a min and a max.";
        }
        else if (state.Latest is { } latest && Math.Max(Math.Abs(latest.Value), latest.PlainStandardError) > 1e250)
        {
            yield return "The objective's values are near the largest that a double holds. Check its units.";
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

    private static bool RunsAway(Solver solver, SolverState state)
    {
        // Noise that grows with the objective stalls a runaway search, and then only the distance from the start shows it.
        double[] travelled = solver.Space.Step(solver.Plan.Start(), state.Incumbent);
        return state.Stop!.Reason == StopReason.Unbounded
            || state.FullSteps >= 5
            || Math.Abs(state.Latest?.Value ?? 0) > 1e300
            || (state.Latest?.StandardError > 0 && travelled.Any(scales => Math.Abs(scales) > 1e5));
    }

    private static HistoryEntry Entry(SearchPlan plan, IterationRecord record) => new()
    {
        Iteration = record.Iteration,
        Calls = record.Calls,
        Solution = Named(plan, record.Point),
        Value = record.Value,
        Radius = record.Radius,
        SampleSize = record.SampleSize,
        Accepted = record.Accepted,
        StandardError = record.StandardError,
        PlainStandardError = record.PlainStandardError,
    };

    private static OrderedDictionary<string, double> Named(SearchPlan plan, double[] point) =>
        new(plan.Variables.Zip(point, (variable, value) => KeyValuePair.Create(variable.Name, value)));
}
