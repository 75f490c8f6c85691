using System.Text.Json;
using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Problems;
using Sastro.Problems.Text;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>Takes a run's commands, one at a time, and hosts its driver. It is reentrant so that it answers while blocks fly.</summary>
[GrainType("run"), Reentrant]
internal sealed class RunGrain(RunServices services) : Grain, IRunGrain, IDisposable
{
    private readonly SemaphoreSlim commands = new(1);
    private RunDriver? driver;

    private string Id => this.GetPrimaryKeyString();

    private RunRepository Runs => services.Store.Runs;

    public Task<Answer> Submit(Submission submission) => CommandAsync(async () =>
    {
        if (!RunIds.IsValid(Id))
        {
            throw new BadInputException($"--id is {UserText.Quote(Id)}. An id has {RunIds.Rule}.");
        }

        Problem problem = Submissions.Parse(submission);
        StoredRun? known;
        while ((known = await Runs.ReadAsync(Id)) is null)
        {
            problem.Objective.Verify();
            RunRecord record = RunLifecycle.Create(Id, problem, submission, services.Store.Claim(), services.Time.GetUtcNow());
            if (await Runs.TryCreateAsync(record, submission) is { } created)
            {
                return await DriveAsync(created, problem);
            }
        }

        // Where the file lies does not matter, only what it says.
        Submission earlier = await Runs.ReadSubmissionAsync(known.Record.Key);
        return earlier == submission with { FileName = earlier.FileName, Folder = earlier.Folder }
            ? new(Verdict.Known)
            : throw new BadInputException(
                $"The run {Id} exists, from another file or with other options. Choose another --id, or first: sastro delete {Id}");
    });

    public Task<Answer> Resume(long? budget) => CommandAsync(async () =>
    {
        while (true)
        {
            StoredRun stored = await Runs.ReadAsync(Id) ?? throw new BadInputException($"There is no run {UserText.Quote(Id)}.");
            RunRecord record = stored.Record;
            if (budget < record.Plan.Budget)
            {
                throw new BadInputException(Invariant($"--budget is {budget}, and the run {Id} has {record.Plan.Budget}. A budget can only grow."));
            }

            if (record is { IsActive: true, Owner: { } owner } && services.Store.IsAlive(owner))
            {
                throw new BadInputException(Invariant($"The run {Id} is running, in process {owner.ProcessId} on {owner.Machine}."));
            }

            if (record.Status == RunStatus.Completed && !(budget > record.Plan.Budget))
            {
                return new(Verdict.Known);
            }

            Problem problem = Submissions.Parse(await Runs.ReadSubmissionAsync(record.Key) with { Budget = budget ?? record.Plan.Budget });
            problem.Objective.Verify();
            record = RunLifecycle.Resume(record, problem, services.Store.Claim(), services.Time.GetUtcNow());
            if (await Runs.TrySaveAsync(Id, RunRepository.Encode(record), stored.Version) is { } version)
            {
                return await DriveAsync(new(record, version), problem);
            }
        }
    });

    public async Task<string?> Watch(TimeSpan wait)
    {
        if (driver is not { } watched)
        {
            return null;
        }

        await Task.WhenAny(watched.Completion, Task.Delay(wait, services.Time));
        return watched.Completion.IsCompleted ? null : JsonSerializer.Serialize(watched.Snapshot().ToResult([]), ResultJson.Default.RunResult);
    }

    public Task Suspend() => driver?.StopAsync(Halt.Interrupt) ?? Task.CompletedTask;

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        driver?.StopAsync(Halt.HandOver).WaitAsync(cancellationToken) ?? Task.CompletedTask;

    public void Dispose() => commands.Dispose();

    private async Task<Answer> CommandAsync(Func<Task<Answer>> command)
    {
        await commands.WaitAsync();
        try
        {
            return await command();
        }
        catch (BadInputException refusal)
        {
            return new(Verdict.BadInput, refusal.Message);
        }
        catch (UnavailableException outage)
        {
            return new(Verdict.Unavailable, outage.Message);
        }
        finally
        {
            commands.Release();
        }
    }

    private async Task<Answer> DriveAsync(StoredRun stored, Problem problem)
    {
        // An earlier driver may not have noticed yet that its run was cancelled or deleted.
        await (driver?.StopAsync(Halt.HandOver) ?? Task.CompletedTask);
        services.Shelf.Put(stored.Record.Key, problem);
        DelayDeactivation(Timeout.InfiniteTimeSpan);
        driver = new(stored, services);
        ForgetAsync(driver).Ignore();
        return new(Verdict.Started);
    }

    private async Task ForgetAsync(RunDriver ending)
    {
        try
        {
            await ending.Completion;
        }
        catch (Exception fault)
        {
            Log.SolverFault(services.Log, Id, fault);
        }

        if (driver == ending)
        {
            driver = null;
            DelayDeactivation(TimeSpan.Zero);
        }
    }
}
