using Sastro.Core;
using Sastro.Grains.Telemetry;
using Sastro.Storage.Liveness;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Runs;

/// <summary>Why a driver is asked to stop before its run ends.</summary>
internal enum Halt
{
    /// <summary>The user interrupted the run.</summary>
    Interrupt,

    /// <summary>The grain leaves this silo, and another activation goes on.</summary>
    HandOver,
}

/// <summary>Drives a run from a checkpoint until it ends or is taken away. Blocks fly while checkpoints are written.</summary>
internal sealed class RunDriver
{
    private const int TicksPerCheckpoint = 4;
    private readonly RunServices services;
    private readonly RunRecord origin;
    private readonly RunScope run;
    private readonly RunBooks books;
    private readonly RunTelemetry? telemetry;
    private readonly BlockDispatcher dispatcher;
    private readonly Checkpointer checkpointer;
    private readonly DriverBell bell = new();
    private Halt? halt;
    private string? outage;
    private (long Entries, long Sent, string? Message, string? Log, string[]? Warnings, RunStatus Status)? saved;
    private long syncedAt;
    private long savedAt;

    public RunDriver(StoredRun stored, RunServices services)
    {
        this.services = services;
        origin = stored.Record;
        run = new(origin, services);
        checkpointer = new(services.Store.Runs, stored);
        telemetry = services.Metrics is { } metrics ? new(origin, run.Progress, services, metrics) : null;
        books = new(run, checkpointer, telemetry);
        dispatcher = new(run, books, telemetry, bell);
        syncedAt = services.Time.GetTimestamp();
        Completion = DriveAsync();
    }

    /// <summary>Ends when the last checkpoint is written, or the run is found to be another's.</summary>
    public Task Completion { get; }

    private SlotTime SlotTime => dispatcher.SlotTime.After(origin.SlotTime);

    private bool IsOver => dispatcher.IsFinished || run.Failure is not null || halt is not null;

    private RunStatus Status =>
        run.Failure is not null ? RunStatus.Failed
        : dispatcher.IsFinished ? (run.Progress.State.Stop?.Reason == StopReason.Failed ? RunStatus.Failed : RunStatus.Completed)
        : halt == Halt.Interrupt ? RunStatus.Interrupted
        : dispatcher.HasStarted ? RunStatus.Running
        : origin.Status;

    private string? Message => run.Failure ?? (IsOver ? null
        : outage is not null ? $"waiting for the store. {outage}"
        : dispatcher.Waiting);

    public RunRecord Snapshot() => origin with
    {
        Status = Status,
        Message = Message,
        SavedAt = services.Time.GetUtcNow(),
        Seconds = origin.Seconds + run.Now,
        SlotTime = SlotTime,
        RepeatedCalls = run.RepeatedCalls,
        State = run.Progress.State,
        Round = run.Progress.Ledger?.Progress,
        Driver = IsOver || services.Settings.IsEmbedded ? null : run.Cluster.Self,
        Trust = dispatcher.Trust,
        SiloWarnings = run.Warnings,
        Rewinds = run.Rewinds > 0 ? run.Rewinds : null,
        InFlight = dispatcher.InFlight,
        SimulatorLog = dispatcher.SimulatorLog ?? origin.SimulatorLog,
    };

    public Task StopAsync(Halt reason)
    {
        halt ??= reason;
        run.IsDetached = true;
        bell.Ring();
        return Completion;
    }

    private async Task DriveAsync()
    {
        try
        {
            await DriveToEndAsync();
        }
        catch
        {
            run.IsDetached = true;
            dispatcher.Release();
            throw;
        }
    }

    private async Task DriveToEndAsync()
    {
        using RunTelemetry? shown = telemetry;
        using (telemetry?.Begin())
        {
            Log.RunStarted(services.Log, origin.Id, origin.State.Calls);
        }

        dispatcher.Start();
        bool mine = true;
        while (mine && !IsOver)
        {
            telemetry?.Show(Status, dispatcher.InFlight, SlotTime.Busy());
            await bell.WaitAsync(services.Settings.CheckpointPeriod / TicksPerCheckpoint, services.Time);
            dispatcher.Tick();
            if (!IsOver && ((outage is null && bell.WantsSave) || Status != (saved?.Status ?? origin.Status)
                || services.Time.GetElapsedTime(syncedAt) >= services.Settings.CheckpointPeriod))
            {
                mine = await SyncAsync();
            }
        }

        run.IsDetached = true;
        mine = mine && await SaveLastAsync();
        if (mine ? halt != Halt.HandOver || dispatcher.IsFinished : !await IsDrivenElsewhereAsync())
        {
            dispatcher.Release();
        }

        using IDisposable? ending = telemetry?.End(mine ? Status : await telemetry.FateAsync());
        if (mine)
        {
            string status = Words.Of(Status);
            Log.RunEnded(services.Log, origin.Id, status, run.Progress.State.Calls);
        }
        else
        {
            Log.RunSuperseded(services.Log, origin.Id);
        }
    }

    /// <summary>
    /// A finished run waits out a store outage; one that was asked to stop cannot, and keeps its earlier checkpoint.
    /// </summary>
    private async Task<bool> SaveLastAsync()
    {
        bool mine;
        while ((mine = await SyncAsync()) && outage is not null && halt is null)
        {
            await Task.Delay(services.Settings.CheckpointPeriod, services.Time);
        }

        return mine;
    }

    /// <summary>
    /// Saves what is new, or else looks whether the run was cancelled. Returns whether it is still this driver's.
    /// </summary>
    private async Task<bool> SyncAsync()
    {
        syncedAt = services.Time.GetTimestamp();
        (long, long, string?, string?, string[]?, RunStatus) current =
            (books.Entries, dispatcher.Sent + run.RepeatedCalls, Message, dispatcher.SimulatorLog, run.Warnings, Status);
        try
        {
            bool writes = current != saved || bell.WantsSave
                || services.Time.GetElapsedTime(savedAt) > ProcessLocks.HeartbeatPeriod;
            savedAt = writes ? syncedAt : savedAt;
            bool mine = writes ? await SaveAsync() : await checkpointer.IsStillMineAsync();
            if (writes)
            {
                services.Metrics?.TimeCheckpoint(services.Time.GetElapsedTime(syncedAt));
            }

            (saved, outage) = (current, null);
            dispatcher.Paused = false;
            return mine;
        }
        catch (UnavailableException cause)
        {
            services.Metrics?.CountOutage();
            if (outage is null)
            {
                Log.StoreOutage(services.Log, origin.Id, cause.Message);
            }

            // Calls that cannot be saved could be paid for twice.
            (saved, outage, dispatcher.Paused) = (null, cause.Message, true);
            return true;
        }
        catch (BadInputException)
        {
            // Only another writer can have left a checkpoint that this build cannot read.
            return false;
        }
    }

    private async Task<bool> SaveAsync()
    {
        (RunRecord Checkpoint, Action Keep)? taken = null;
        if (!await checkpointer.SaveAsync(() => (taken = (Snapshot(), bell.Promise())).Value.Checkpoint))
        {
            return false;
        }

        dispatcher.NoteSaved(taken!.Value.Checkpoint);
        taken.Value.Keep();
        return true;
    }

    private async Task<bool> IsDrivenElsewhereAsync()
    {
        try
        {
            return await services.Store.Runs.ReadAsync(origin.Id) is { Record: { IsActive: true } record }
                && record.Key == origin.Key;
        }
        catch (Exception error) when (error is UnavailableException or BadInputException)
        {
            // Its blocks lapse by themselves if nobody asks for them.
            return true;
        }
    }
}
