using System.Text.Json;
using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Grains.Cluster;
using Sastro.Storage;
using Sastro.Storage.Data;
using Sastro.Storage.Liveness;
using Sastro.Storage.Runs;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>
/// Takes a run's commands, one at a time, and hosts its driver. It is reentrant so that it answers while blocks fly.
/// </summary>
[GrainType("run"), Reentrant, Orleans.Placement.RandomPlacement]
internal sealed class RunGrain(RunServices services) : Grain, IRunGrain, IDisposable
{
    private readonly SemaphoreSlim commands = new(1);
    private RunDriver? driver;
    private Task forgetting = Task.CompletedTask;
    private bool leaving;

    private string Id => this.GetPrimaryKeyString();

    private RunRepository Runs => services.Store.Runs;

    /// <summary>Null where runs belong to the cluster.</summary>
    private Claimant? Owner => services.Settings.IsEmbedded ? services.Store.Locks.Claim() : null;

    public Task<Answer> Submit(Submission submission) => CommandAsync(async () =>
    {
        PreparedRun? prepared = null;
        StoredRun? known;
        while ((known = await Runs.ReadAsync(Id)) is null)
        {
            prepared ??= await RunIntake.PrepareAsync(submission, services);
            RunRecord record = RunLifecycle.Create(Id, prepared, submission, Owner, services.Time.GetUtcNow());
            await AdmitAsync();
            if (await Runs.TryCreateAsync(record, submission) is { } created)
            {
                return await DriveAsync(created);
            }
        }

        // Where the file lies does not matter, only what it says.
        Submission earlier = await Runs.ReadSubmissionAsync(known.Record.Key);
        Submission same = submission with { FileName = earlier.FileName, Folder = earlier.Folder, IsFile = earlier.IsFile };
        same = (same.At ?? []).SequenceEqual(earlier.At ?? []) ? same with { At = earlier.At } : same;
        if (earlier != same)
        {
            string difference = earlier == same with { Data = earlier.Data, Observed = earlier.Observed }
                ? "but its data file has changed since"
                : earlier == same with { Start = earlier.Start } ? "but the solution that --from names has changed since"
                : "from another file or with other options";
            throw new BadInputException($"The run {Id} exists, {difference}. Choose another --id, or first: sastro delete {Id}");
        }

        // The run goes on with the files in its first folder, but the user means those beside the file that was just given.
        SimulatorChange change = await CompareAsync(known.Record, submission);
        change.RefuseSameId();
        return await ReviveAsync() with { Message = change.Note };
    });

    public Task<Answer> Resume(long? budget, double? maxSeconds = null) => CommandAsync(async () =>
    {
        while (true)
        {
            StoredRun stored = await Runs.ReadAsync(Id) ?? throw new BadInputException($"There is no run {Id}.");
            RunRecord record = stored.Record;
            await RefuseResumeAsync(record, budget, maxSeconds);
            bool grows = budget > record.Plan.Budget || maxSeconds > record.Plan.MaxSeconds;
            if (!grows
                && (record.Status == RunStatus.Completed || (record is { IsActive: true, Owner: null } && driver is not null)))
            {
                return new(AnswerKind.Known, (await CompareAsync(record, null)).Note);
            }

            Submission submission = await Runs.ReadSubmissionAsync(record.Key) with
            {
                Budget = budget ?? record.Plan.Budget,
                MaxSeconds = maxSeconds ?? record.Plan.MaxSeconds,
            };
            PreparedRun prepared = await RunIntake.PrepareAsync(submission, services);
            SimulatorChange change = new(record, prepared.Fingerprint);
            record = change.Accept(RunLifecycle.Resume(record, prepared.Plan, Owner, services.Time.GetUtcNow()));
            await AdmitAsync();
            if (await Runs.TrySaveAsync(Id, RunRepository.Encode(record), stored.Version) is { } version)
            {
                return await DriveAsync(new(record, version)) with { Message = change.Note };
            }
        }
    });

    public Task<Answer> Wake() => CommandAsync(ReviveAsync);

    public async Task<string?> Watch(TimeSpan wait)
    {
        if (driver is not { } watched)
        {
            return null;
        }

        await Task.WhenAny(watched.Completion, Task.Delay(wait, services.Time));

        // The watcher reads the store next, so a fault has to be there first.
        await (watched.Completion.IsFaulted ? forgetting : Task.CompletedTask);
        return watched.Completion.IsCompleted
            ? null
            : JsonSerializer.Serialize(watched.Snapshot().ToResult([]), ResultJson.Default.RunResult);
    }

    public Task Suspend() => driver?.StopAsync(Halt.Interrupt) ?? Task.CompletedTask;

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        leaving = true;
        return driver?.StopAsync(Halt.HandOver).WaitAsync(cancellationToken) ?? Task.CompletedTask;
    }

    public void Dispose() => commands.Dispose();

    private async Task<Answer> CommandAsync(Func<Task<Answer>> command)
    {
        await commands.WaitAsync();
        try
        {
            return RunIds.IsValid(Id)
                ? await command()
                : new(AnswerKind.BadInput, $"The id is {UserText.Quote(Id)}. An id has {RunIds.Rule}.");
        }
        catch (BadInputException refusal)
        {
            return new(AnswerKind.BadInput, refusal.Message);
        }
        catch (DataMissingException missing)
        {
            return new(AnswerKind.DataMissing, missing.Message);
        }
        catch (UnavailableException outage)
        {
            return new(AnswerKind.Unavailable, outage.Message);
        }
        finally
        {
            commands.Release();
        }
    }

    /// <summary>A run that is only looked up needs no simulator, so one that cannot be found now is no error.</summary>
    private async Task<SimulatorChange> CompareAsync(RunRecord record, Submission? submission)
    {
        try
        {
            return new(record, record.Fingerprint is { Count: 0 } ? null
                : (await RunIntake.PrepareAsync(submission ?? await Runs.ReadSubmissionAsync(record.Key), services)).Fingerprint);
        }
        catch (Exception error) when (error is BadInputException or DataMissingException or UnavailableException)
        {
            return new(record, null);
        }
    }

    private async Task RefuseResumeAsync(RunRecord record, long? budget, double? maxSeconds)
    {
        string? refusal =
            budget < record.Plan.Budget
                ? Invariant($"--budget is {budget}, and the run {Id} has {record.Plan.Budget}. A budget can only grow.")
            : maxSeconds is not null && !(maxSeconds >= record.Plan.MaxSeconds)
                ? $"--max-time can only lengthen a limit that the run {Id} has. It counts the time so far too."
            : budget > record.Plan.Budget && maxSeconds is null && record.State.Stop?.Reason == StopReason.Time
                ? $"The run {Id} ran out of time, not of calls. Give a longer --max-time, which counts the time so far too."
            : record is { IsActive: true, Owner: { } owner } && services.Store.Locks.IsAlive(owner, record.SavedAt)
                ? Invariant($"The run {Id} is running, in process {owner.ProcessId} on {owner.Machine}.")
            : record is { IsActive: true, Owner: null } && services.Settings.IsEmbedded
                && (await services.Store.Silos.ServingAsync()).Count > 0
                ? $"The run {Id} is running on the cluster. See: sastro watch {Id}"
            : null;
        if (refusal is not null)
        {
            throw new BadInputException(refusal);
        }
    }

    private async Task AdmitAsync()
    {
        if (!services.Settings.IsEmbedded
            && await GrainFactory.GetGrain<IRunQueueGrain>(0).Admit(Id) is { Kind: AnswerKind.Unavailable } refusal)
        {
            throw new UnavailableException(refusal.Message!);
        }
    }

    /// <summary>Drives the run if it is the cluster's and unfinished, and otherwise takes it off the queue.</summary>
    private async Task<Answer> ReviveAsync()
    {
        if (driver is not null || leaving || services.Settings.IsEmbedded)
        {
            return new(AnswerKind.Known);
        }

        string? mark = await services.Store.ActiveRuns.VersionAsync(Id);
        StoredRun? stored = await Runs.ReadAsync(Id);
        if (stored is { Record: { IsActive: true, Owner: null } })
        {
            await DriveAsync(stored);
        }
        else if (mark is not null)
        {
            if (stored is { Record.Status: RunStatus.Cancelled })
            {
                // It may have been cancelled while no silo drove it, with calls still under way on others.
                services.Cluster.Release(stored.Record.Key);
            }

            await services.Store.ActiveRuns.UnmarkAsync(Id, mark);
        }

        return new(AnswerKind.Known);
    }

    private async Task<Answer> DriveAsync(StoredRun stored)
    {
        // An earlier driver may not have noticed yet that its run was cancelled or deleted.
        await (driver?.StopAsync(Halt.HandOver) ?? Task.CompletedTask);
        try
        {
            driver = new(stored, services);
        }
        catch (Exception fault)
        {
            await FailAsync(stored.Record.Key, fault);
            return new(AnswerKind.Started);
        }

        DelayDeactivation(Timeout.InfiniteTimeSpan);
        forgetting = ForgetAsync(driver, stored.Record.Key);
        forgetting.Ignore();
        return new(AnswerKind.Started);
    }

    private async Task ForgetAsync(RunDriver ending, RunKey run)
    {
        bool faulted = false;
        try
        {
            await ending.Completion;
        }
        catch (Exception fault)
        {
            faulted = true;
            await FailAsync(run, fault);
        }

        if (driver == ending && !leaving)
        {
            driver = null;
            DelayDeactivation(TimeSpan.Zero);

            // If an activation that has since died wrote over this one, the run is picked up again here.
            await (faulted ? Task.CompletedTask : Wake());
        }
    }

    /// <summary>A fault of ours would come back at every waking, and the run would look alive for ever.</summary>
    private async Task FailAsync(RunKey run, Exception fault)
    {
        Log.SolverFault(services.Log, Id, fault);
        try
        {
            if (await Runs.ReadAsync(Id) is { Record: { IsActive: true } record } stored && record.Key == run)
            {
                string message = services.Store.Redact(RunLifecycle.Describe(fault));
                record = record with { Status = RunStatus.Failed, Message = message, Writer = Tokens.New() };
                await Runs.TrySaveAsync(Id, RunRepository.Encode(record), stored.Version);
            }
        }
        catch (Exception error) when (error is UnavailableException or BadInputException)
        {
            // The next waking meets the fault again, and tries again.
        }
    }
}
