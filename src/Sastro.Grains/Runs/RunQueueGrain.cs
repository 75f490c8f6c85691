using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Storage;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>
/// Silos ask for a waking whenever the membership changes, which is quick. The reminder is the net under that: it also
/// catches a run whose grain was lost in any other way.
/// </summary>
[GrainType("run-queue"), Reentrant]
internal sealed class RunQueueGrain(Store store, SiloSettings settings) : Grain, IRunQueueGrain, IRemindable
{
    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(10);
    private readonly HashSet<string> waking = [];

    /// <summary>
    /// Each run, with the number of its admission; while it is being marked, with one that no listing comes after.
    /// </summary>
    private readonly Dictionary<string, long> admitted = [];
    private long admissions;
    private bool reminded;

    public override Task OnActivateAsync(CancellationToken cancellationToken) => ListAsync();

    public async Task<Answer> Admit(string id)
    {
        try
        {
            if (IsFullFor(id))
            {
                await ListAsync();
            }

            if (IsFullFor(id))
            {
                return new(AnswerKind.Unavailable,
                    Invariant($"The queue is full: the cluster has {admitted.Count} unfinished runs, ")
                    + Invariant($"and its silos' --max-runs is {settings.MostRuns}. Submit again once one has ended."));
            }

            admitted[id] = long.MaxValue;
            try
            {
                await store.ActiveRuns.MarkAsync(id);
            }
            finally
            {
                admitted[id] = ++admissions;
            }

            return new(AnswerKind.Started);
        }
        catch (UnavailableException outage)
        {
            return new(AnswerKind.Unavailable, outage.Message);
        }
    }

    public async Task WakeAll()
    {
        await SweepAsync();
        if (!reminded)
        {
            await this.RegisterOrUpdateReminder("wake-runs", ReminderPeriod, ReminderPeriod);
            reminded = true;
        }
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => SweepAsync();

    private bool IsFullFor(string id) => admitted.Count >= settings.MostRuns && !admitted.ContainsKey(id);

    private async Task<IReadOnlyList<string>> ListAsync()
    {
        long before = admissions;
        IReadOnlyList<string> marked = await store.ActiveRuns.ListAsync();
        foreach (string ended in admitted.Where(run => run.Value <= before).Select(run => run.Key).Except(marked).ToArray())
        {
            admitted.Remove(ended);
        }

        foreach (string id in marked)
        {
            admitted.TryAdd(id, 0);
        }

        return marked;
    }

    private async Task SweepAsync()
    {
        foreach (string id in (await ListAsync()).Where(waking.Add))
        {
            WakeAsync(id).Ignore();
        }
    }

    private async Task WakeAsync(string id)
    {
        try
        {
            // Just after a death, the directory may still point at the dead silo.
            for (int attempt = 0; attempt < 5 && !await TryWakeAsync(id); attempt++)
            {
                await Task.Delay(500);
            }
        }
        finally
        {
            waking.Remove(id);
        }
    }

    private async Task<bool> TryWakeAsync(string id)
    {
        try
        {
            // A message to a silo that has just died is never answered, and must not keep the run from being asked again.
            Answer answer = await GrainFactory.GetGrain<IRunGrain>(id).Wake().WaitAsync(TimeSpan.FromSeconds(2));
            return answer.Kind != AnswerKind.Unavailable;
        }
        catch (Exception error) when (ClusterFaults.IsPassing(error))
        {
            return false;
        }
    }
}
