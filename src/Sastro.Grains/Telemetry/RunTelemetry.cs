using System.Diagnostics;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Telemetry;

/// <summary>Turns what one driver does into metrics and spans. It lives on the run grain's scheduler.</summary>
internal sealed class RunTelemetry(RunRecord run, RunProgress progress, RunServices services, SiloMetrics metrics) : IDisposable
{
    /// <summary>A run's first blocks are single calls, which would make the backlog of a fast simulator look vast.</summary>
    private static readonly TimeSpan SizesSettleAfter = TimeSpan.FromSeconds(1);
    private readonly RunTrace trace = new(run);
    private readonly long startedAt = services.Time.GetTimestamp();
    private (long All, long Failed) counted = CallsOf(progress);

    /// <summary>What is logged before the span is disposed of belongs to the run's trace.</summary>
    public Activity? Begin()
    {
        Activity? span = trace.Begin();
        trace.Follow(progress.State);
        return span;
    }

    public string? ParentOfBlockOn(string silo) => trace.ParentOfBlockOn(silo);

    /// <summary>
    /// Calls are counted from the run's own books, so a block that was made twice counts once, as in the result.
    /// </summary>
    public void Gathered()
    {
        // A run that went back has to catch up before its counters rise again.
        (long all, long failed) = CallsOf(progress);
        metrics.CountCalls(Math.Max(0, all - counted.All), Math.Max(0, failed - counted.Failed));
        counted = (Math.Max(all, counted.All), Math.Max(failed, counted.Failed));
        trace.Follow(progress.State);
    }

    public void TimeCalls(double seconds, long calls) => metrics.TimeCall(seconds / Math.Max(1, calls));

    /// <summary>
    /// A run cuts a block only when a slot is free, so its backlog is reckoned in blocks like those that are out.
    /// </summary>
    public void Show(RunStatus status, BlockInFlight[] inFlight, double? busy)
    {
        long unsent = Math.Max(0, (progress.Ledger?.OpenCalls ?? 0) - inFlight.Sum(block => block.Calls.Count));
        long size = inFlight.Length == 0 ? 1 : inFlight.Max(block => block.Calls.Count);
        long backlog = services.Time.GetElapsedTime(startedAt) < SizesSettleAfter ? 0 : (unsent + size - 1) / size;
        double budgetUsed = (double)counted.All / run.Plan.Budget;
        bool? feasible = Feasibility.IsFeasible(run.Plan, progress.State);
        metrics.Runs.Show(this, new(run.Id, status, progress.State.Latest, budgetUsed, backlog)
        {
            Busy = busy,
            Feasible = feasible,
            BrokenConstraints = feasible is null ? null : Feasibility.Broken(run.Plan, progress.State).Count(),
        });
    }

    /// <summary>The status to report for a run that someone else has written: cancelled, unless another driver has it.</summary>
    public async Task<RunStatus> FateAsync()
    {
        try
        {
            RunRecord? stored = (await services.Store.Runs.ReadAsync(run.Id))?.Record;
            return stored?.Key != run.Key || stored.Status == RunStatus.Cancelled ? RunStatus.Cancelled : RunStatus.Running;
        }
        catch (Exception error) when (error is UnavailableException or BadInputException)
        {
            return RunStatus.Running;
        }
    }

    /// <summary>What is logged before the span is disposed of belongs to the run's trace.</summary>
    public Activity? End(RunStatus status)
    {
        Dispose();
        if (status is not (RunStatus.Queued or RunStatus.Running))
        {
            metrics.CountEnding(status);
        }

        if (status == RunStatus.Completed && !run.Plan.EstimateOnly && Feasibility.IsFeasible(run.Plan, progress.State) == false)
        {
            metrics.CountInfeasible();
        }

        return trace.End(status, counted.All);
    }

    public void Dispose() => metrics.Runs.Remove(this);

    private static (long All, long Failed) CallsOf(RunProgress progress) => (
        progress.State.Calls + (progress.Ledger?.Progress.Calls ?? 0),
        progress.State.FailedCalls + (progress.Ledger?.Progress.FailedCalls ?? 0));
}
