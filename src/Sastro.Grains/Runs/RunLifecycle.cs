using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Liveness;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>The checkpoints with which a run begins, and begins again.</summary>
internal static class RunLifecycle
{
    public static RunRecord Create(string id, PreparedRun problem, Submission submission, Claimant? owner, DateTimeOffset now)
    {
        SearchPlan plan = submission.Samples is { } samples
            ? EstimatePlan(submission.At is { } point ? StartingAt(problem.Plan, point) : problem.Plan, samples)
            : problem.Plan;
        return new()
        {
            Id = id,
            Incarnation = Tokens.New(),
            Name = problem.Name,
            File = submission.IsFile ? submission.FileName : null,
            Status = owner is null ? RunStatus.Queued : RunStatus.Running,
            Simulator = problem.Simulator,
            Fingerprint = problem.Fingerprint,
            Owner = owner,
            Writer = Tokens.New(),
            CreatedAt = now,
            SavedAt = now,
            Plan = plan,
            State = new Coordinator(plan).Start(),
            InFlight = [],
            RecentHistory = [],
            Warnings = problem.Warnings,
            Calls = problem.Recorded is { } inputs && !plan.EstimateOnly ? new(inputs, [], []) : null,
        };
    }

    /// <param name="record">The stored run.</param>
    /// <param name="reread">Its run file's plan, read with the new budget.</param>
    /// <param name="owner">The process that goes on with it.</param>
    /// <param name="now">The time.</param>
    public static RunRecord Resume(RunRecord record, SearchPlan reread, Claimant? owner, DateTimeOffset now)
    {
        bool larger = reread.Budget > record.Plan.Budget || reread.MaxSeconds > record.Plan.MaxSeconds;
        SearchPlan plan = larger
            ? record.Plan with { Budget = reread.Budget, Validation = reread.Validation, MaxSeconds = reread.MaxSeconds }
            : record.Plan;
        bool reopens = record.State.Phase != SolverPhase.Search && (larger || record.State.Stop?.Reason == StopReason.Failed);
        return record with
        {
            Status = owner is null ? RunStatus.Queued : RunStatus.Running,
            Message = null,
            Owner = owner,
            Writer = Tokens.New(),
            SavedAt = now,
            Plan = plan,
            State = reopens ? new Coordinator(plan).Reopen(record.State, record.Round) : record.State,
            Round = reopens ? null : record.Round,
            InFlight = [],

            // The user may have changed the simulator or the silos, and goes on with them as they are now.
            Trust = null,
            Driver = null,
            RepeatedCalls = record.RepeatedCalls + record.InFlight.Sum(block => block.Calls.Count),
        };
    }

    private static SearchPlan StartingAt(SearchPlan plan, double[] point)
    {
        Variable[] moved = [.. plan.Variables.Zip(point, (variable, value) => variable with { Start = value })];
        return point.Length == plan.Variables.Count
            && moved.All(each => double.IsFinite(each.Start) && !(each.Start < each.Min || each.Start > each.Max))
            && !plan.Variables.Where((each, i) => each.Log && Math.Sign(each.Start) != Math.Sign(point[i])).Any()
            && !plan.Variables.Where((each, i) => each.IsDiscrete && new Grid(each).Nearest(point[i]) != point[i]).Any()
            && plan.Aim.Constraints.All(each => each.IsRandom || each.Breach(point) == 0)
            ? plan with { Variables = moved }
            : throw new BadInputException(
                "The point to estimate at needs one value for each variable, within its bounds, its grid and the constraints.");
    }

    public static string Describe(Exception fault) => $"an internal error stopped the run: {fault.Message}";

    private static SearchPlan EstimatePlan(SearchPlan plan, long samples) => samples is < 2 or > Limits.Budget
        ? throw new BadInputException(Invariant($"--samples is {samples}. Give a number of calls from 2 to {Limits.Budget:N0}."))
        : plan with { EstimateOnly = true, Budget = samples, Validation = samples };
}
