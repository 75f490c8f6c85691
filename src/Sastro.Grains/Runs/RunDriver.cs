using Sastro.Core;
using Sastro.Core.Solving;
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
    private readonly RunProgress progress;
    private readonly BlockDispatcher dispatcher;
    private readonly Checkpointer checkpointer;
    private readonly long startedAt;
    private readonly TaskCompletionSource stopping = new();
    private Halt? halt;
    private string? outage;
    private (long Results, long Sent, string? Message, string? Log, RunStatus Status)? saved;
    private long results;
    private long syncedAt;
    private long savedAt;

    public RunDriver(StoredRun stored, RunServices services)
    {
        this.services = services;
        origin = stored.Record;
        progress = new(new(origin.Plan), origin.State, origin.Round) { Clock = () => Seconds };
        checkpointer = new(services.Store.Runs, stored);
        dispatcher = new(origin.Key, origin.Simulator, progress, services, OnProgress)
        {
            Telemetry = services.Metrics is { } metrics ? new(origin, progress, services, metrics) : null,
            Recorder = checkpointer.Calls,
        };
        startedAt = syncedAt = services.Time.GetTimestamp();
        Completion = DriveAsync();
    }

    /// <summary>Ends when the last checkpoint is written, or the run is found to be another's.</summary>
    public Task Completion { get; }

    private double Seconds => origin.Seconds + services.Time.GetElapsedTime(startedAt).TotalSeconds;

    private SlotTime SlotTime => dispatcher.SlotTime.After(origin.SlotTime);

    private bool IsOver => progress.Ledger is null || dispatcher.Failure is not null || halt is not null;

    private RunStatus Status =>
        progress.State.Stop?.Reason == StopReason.Failed || dispatcher.Failure is not null ? RunStatus.Failed
        : progress.Ledger is null ? RunStatus.Completed
        : halt == Halt.Interrupt ? RunStatus.Interrupted
        : dispatcher.HasStarted ? RunStatus.Running
        : origin.Status;

    private string? Message => dispatcher.Failure ?? (IsOver ? null
        : outage is not null ? $"waiting for the store. {outage}"
        : dispatcher.HasSilos ? dispatcher.Waiting
        : "waiting for a silo that can run its simulator");

    public RunRecord Snapshot() => origin with
    {
        Status = Status,
        Message = Message,
        SavedAt = services.Time.GetUtcNow(),
        Seconds = Seconds,
        SlotTime = SlotTime,
        RepeatedCalls = origin.RepeatedCalls + dispatcher.RepeatedCalls,
        State = progress.State,
        Round = progress.Ledger?.Progress,
        InFlight = dispatcher.InFlight,
        SimulatorLog = dispatcher.SimulatorLog ?? origin.SimulatorLog,
    };

    public Task StopAsync(Halt reason)
    {
        halt ??= reason;
        dispatcher.Detach();
        stopping.TrySetResult();
        return Completion;
    }

    private void OnProgress(IterationRecord? finished)
    {
        results++;
        if (finished is not null)
        {
            checkpointer.Add(finished);
        }

        if (progress.Ledger is null)
        {
            stopping.TrySetResult();
        }
    }

    private async Task DriveAsync()
    {
        try
        {
            await DriveToEndAsync();
        }
        catch
        {
            dispatcher.Detach();
            dispatcher.Release();
            throw;
        }
    }

    private async Task DriveToEndAsync()
    {
        using RunTelemetry? telemetry = dispatcher.Telemetry;
        using (telemetry?.Begin())
        {
            Log.RunStarted(services.Log, origin.Id, origin.State.Calls);
        }

        dispatcher.Start(origin.InFlight);
        bool mine = true;
        while (mine && !IsOver)
        {
            telemetry?.Show(Status, dispatcher.InFlight, SlotTime.Busy());
            await Task.WhenAny(stopping.Task, Task.Delay(services.Settings.CheckpointPeriod / TicksPerCheckpoint, services.Time));
            dispatcher.Tick();
            if (!IsOver && (Status != (saved?.Status ?? origin.Status)
                || services.Time.GetElapsedTime(syncedAt) >= services.Settings.CheckpointPeriod))
            {
                mine = await SyncAsync();
            }
        }

        dispatcher.Detach();
        mine = mine && await SaveLastAsync();
        if (mine ? halt != Halt.HandOver || progress.Ledger is null : !await IsDrivenElsewhereAsync())
        {
            dispatcher.Release();
        }

        using IDisposable? ending = telemetry?.End(mine ? Status : await telemetry.FateAsync());
        if (mine)
        {
            string status = Words.Of(Status);
            Log.RunEnded(services.Log, origin.Id, status, progress.State.Calls);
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
        (long, long, string?, string?, RunStatus) current = (results, dispatcher.Sent, Message, dispatcher.SimulatorLog, Status);
        try
        {
            bool writes = current != saved || services.Time.GetElapsedTime(savedAt) > ProcessLocks.HeartbeatPeriod;
            savedAt = writes ? syncedAt : savedAt;
            bool mine = writes ? await checkpointer.SaveAsync(Snapshot) : await checkpointer.IsStillMineAsync();
            if (writes)
            {
                services.Metrics?.TimeCheckpoint(services.Time.GetElapsedTime(syncedAt));
            }

            (saved, outage) = (current, null);
            dispatcher.Paused = IsOver;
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
