using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Solving;

namespace Sastro.Core.Results;

/// <summary>Turns the solver's state into what users read.</summary>
internal static class ResultBuilder
{
    public static RunResult Build(
        string id, string name, Coordinator coordinator, SolverState state, RoundProgress? round,
        IEnumerable<IterationRecord> history, IEnumerable<string>? fileWarnings = null)
    {
        SearchPlan plan = coordinator.Plan;
        bool done = state.Phase == SolverPhase.Done;
        FinalEstimate? final = done ? state.Final : null;
        return new()
        {
            Id = id,
            Name = name,
            Status = !done ? RunStatus.Running : state.Stop!.Reason == StopReason.Failed ? RunStatus.Failed : RunStatus.Completed,
            StopReason = done ? state.Stop!.Reason : null,
            Message = done ? state.Stop!.Message : null,
            Goal = plan.Goal,
            Solution = Named(plan, state.Incumbent),
            Discrete = [.. plan.Variables.Where(variable => variable.IsDiscrete).Select(variable => variable.Name)],
            Estimate = final?.WithInterval(),
            Aim = plan.Aim.Text,
            Gain = done && state.Findings?.Gain is { } gain ? IntervalOf(gain) : null,
            Outputs = final is null ? null : Outputs(plan, state, final),
            Statistics = final is null ? null : Statistics(plan, state),
            Fit = plan.Aim.Fit?.Select(target => Compare(target, final is null ? null : state.Findings)).ToArray(),
            Constraints = Feasibility.Of(plan, state),
            Feasible = Feasibility.IsFeasible(plan, state),
            Variables = done && !plan.EstimateOnly && state.Stop!.Reason != StopReason.Failed ? Variables(plan, state) : null,
            Settled = Settling.IsSettled(plan, state),
            Alternatives = plan.Search != SearchKind.Global || plan.EstimateOnly ? null
                : [.. state.Exploration?.Others.Select(other => new Alternative(Named(plan, other.Point), other.Value)) ?? []],
            MissedChance = state.Exploration is { Optima: > 1 } or { Others: [_, ..] } ? state.Exploration.MissedChance() : null,
            Rounds = state.Waits + (round?.Wave ?? 0),

            // A search that has fallen back to an earlier point has no estimate of it until its next iteration.
            Value = state.Latest is { } latest && latest.Point.SequenceEqual(state.Incumbent) ? latest.Value : null,
            Radius = state.Latest?.Radius,
            SampleSize = state.Latest?.SampleSize,
            Calls = state.Calls + (round?.Calls ?? 0),
            FailedCalls = state.FailedCalls + (round?.FailedCalls ?? 0),
            Budget = plan.Budget,
            Iterations = state.Latest?.Iteration ?? 0,
            Seed = plan.Seed,
            Solver = state.Choice,
            Warnings = ResultWarnings.Of(coordinator, state, fileWarnings ?? []),
            History = [.. history.Select(record => Entry(plan, record))],
        };
    }

    private static Interval IntervalOf(FinalEstimate final)
    {
        Estimate estimate = final.WithInterval();
        return new(estimate.Mean, estimate.Low, estimate.High);
    }

    private static OrderedDictionary<string, OutputEstimate> Outputs(SearchPlan plan, SolverState state, FinalEstimate final)
    {
        OrderedDictionary<string, OutputEstimate> outputs = [];
        if (plan.Aim.Text is null)
        {
            outputs["value"] = new([IntervalOf(final)], isList: false);
        }

        int taken = 0;
        foreach ((string name, int length) in plan.Outputs.Zip(state.Findings?.Outputs is [_, ..] ? state.OutputLengths! : []))
        {
            outputs[name] =
                new([.. state.Findings!.Outputs.Skip(taken).Take(Math.Max(1, length)).Select(IntervalOf)], length > 0);
            taken += Math.Max(1, length);
        }

        return outputs;
    }

    private static OrderedDictionary<string, Interval> Statistics(SearchPlan plan, SolverState state) => new(
        plan.Aim.Statistics.Zip(state.Findings?.Statistics ?? []).Where(pair => pair.First.Text is not null)
            .Select(pair => KeyValuePair.Create(pair.First.Text!, IntervalOf(pair.Second))));

    private static OrderedDictionary<string, VariableResult> Variables(SearchPlan plan, SolverState state)
    {
        bool hasRanges = !Settling.MayHaveMissedNoise(plan, state);
        return new(plan.Variables.Select((variable, i) =>
        {
            VariableResult found = state.Appraisal?.Variables[i] ?? new();
            found = hasRanges ? found : found with { Low = null, High = null };
            return KeyValuePair.Create(
                variable.Name, found with { AtBound = !variable.IsFixed && IsAtBound(variable, state.Incumbent[i], found.Slice) });
        }));
    }

    /// <summary>
    /// A grid may end short of its bound. A search only nears a bound, so it counts once all but a thousandth of the way is
    /// done and the rest would lose nothing.
    /// </summary>
    private static bool IsAtBound(Variable variable, double value, IReadOnlyList<SlicePoint> slice) =>
        variable.IsDiscrete ? new Grid(variable) is var grid && (grid.Nearest(value, 1) == value || grid.Nearest(value, -1) == value)
        : ((double?[])[variable.Min, variable.Max]).OfType<double>().Any(bound => value == bound
            || (Math.Abs(value - bound) < 1e-3 * Math.Abs(variable.Start - bound)
                && slice.Any(point => point.At == bound && point.Loss <= 0)));

    private static FitComparison Compare(FitTarget target, Findings? findings) => new(
        target.Output,
        [.. target.Observed.Select(value => double.IsNaN(value) ? null : (double?)value)],
        [.. target.Statistics.Select(index => index < 0 || findings is null ? null : IntervalOf(findings.Statistics[index]))]);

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
