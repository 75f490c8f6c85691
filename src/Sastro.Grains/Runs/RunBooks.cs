using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Grains.Telemetry;
using Sastro.Storage.Calls;

namespace Sastro.Grains.Runs;

/// <summary>Enters results in all that a run keeps: its ledger, its history, its record of calls and its telemetry.</summary>
internal sealed class RunBooks(RunScope run, Checkpointer checkpointer, RunTelemetry? telemetry)
{
    /// <summary>Grows with every change, so that a driver knows when there is something to save.</summary>
    public long Entries { get; private set; }

    public bool KeepsRows => checkpointer.Calls is { IsFull: false };

    public long Calls => run.Progress.State.Calls + (run.Progress.Ledger?.Progress.Calls ?? 0);

    public SampleRequest RequestAt(int request) => run.Progress.Ledger!.Round.Requests[request];

    public IEnumerable<CallRange> OpenOf(int request, CallRange calls) =>
        CallRange.Within(run.Progress.Ledger!.Progress.Samples[request].Open, calls);

    /// <summary>Returns whether any of the calls were news.</summary>
    public bool Enter(string silo, int request, BlockResult result)
    {
        RunProgress progress = run.Progress;
        CallBatch? calls = result.Rows is not { } rows ? null
            : new(progress.State.Waits + progress.Position.Wave + 1, request, result.Done, silo, RequestAt(request).Point, rows);
        (IReadOnlyList<CallRange> charged, IterationRecord? finished) = progress.Record(request, result);
        foreach (CallRange range in calls is null ? [] : charged)
        {
            checkpointer.Calls?.Add(calls!.Within(range));
        }

        if (finished is not null)
        {
            checkpointer.Add(finished);
        }

        Entries++;
        telemetry?.Gathered();
        return charged.Count > 0;
    }

    /// <summary>Gives up the round under way if the time limit demands it, and returns whether it did.</summary>
    public bool Expire()
    {
        bool expired = run.Progress.Expire();
        Entries += expired ? 1 : 0;
        return expired;
    }

    /// <summary>Goes back to the start of an earlier round. The calls since are no longer charged.</summary>
    public void Rewind(SolverState state)
    {
        run.RepeatedCalls += Calls - state.Calls;
        run.Rewinds++;
        run.Progress.Restore(state);
        checkpointer.Calls?.StrikeFrom(state.Waits + 1);
        Entries++;
    }
}
