using System.Diagnostics;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Client;

/// <summary>What can be done to runs through the store alone, with no silo running.</summary>
internal sealed class RunArchive(Store store)
{
    public const string NoSilo = "no silo is running; the run goes on when one starts";
    private (bool Serving, long At)? cluster;

    /// <summary>Every run, oldest first and without history. One that cannot be read is reported and left out.</summary>
    public async Task<IReadOnlyList<RunResult>> ListAsync(Action<string> onUnreadable)
    {
        List<RunResult> runs = [];
        foreach (string id in await store.Runs.ListAsync())
        {
            try
            {
                if (await ReadSettledAsync(id) is { } stored)
                {
                    runs.Add(stored.Record.ToResult([]));
                }
            }
            catch (BadInputException unreadable)
            {
                onUnreadable(unreadable.Message);
            }
        }

        return [.. runs.OrderBy(run => run.CreatedAt)];
    }

    public async Task<StoredRun> FindAsync(string id) => await ReadSettledAsync(id) ?? throw await UnknownAsync(id);

    public async Task<RunResult> StatusAsync(string id) => (await FindAsync(id)).Record.ToResult([]);

    public async Task<RunResult> ResultAsync(string id)
    {
        RunRecord record = (await FindAsync(id)).Record;
        return record.ToResult(await store.Runs.ReadHistoryAsync(record));
    }

    /// <summary>What <c>--from</c> stands for; null without it.</summary>
    public async Task<EarlierSolution?> SolutionAsync(string? id) =>
        id is null ? null : EarlierSolution.Of(await StatusAsync(id));

    public async Task<CallsCsv> CallsAsync(string id) => new((await FindAsync(id)).Record);

    /// <summary>
    /// Marks the checkpoint, where the run's driver finds it within a second. A run that has ended stays as it is.
    /// </summary>
    public async Task<RunResult> CancelAsync(string id)
    {
        while (true)
        {
            (RunRecord record, string version) = await FindAsync(id);
            if (!record.IsActive && record.Status != RunStatus.Interrupted)
            {
                return record.ToResult([]);
            }

            record = record with { Status = RunStatus.Cancelled, Message = null, Writer = Tokens.New() };
            if (await store.Runs.TrySaveAsync(id, RunRepository.Encode(record), version) is not null)
            {
                return record.ToResult([]);
            }
        }
    }

    public async Task DeleteAsync(string id)
    {
        while (true)
        {
            string? version = await store.Runs.VersionAsync(id);
            if (await IsActiveAsync(id))
            {
                throw new BadInputException($"The run {id} has not ended. Stop it first: sastro cancel {id}");
            }

            if (await store.Runs.TryDeleteAsync(id, version))
            {
                return;
            }

            if (version is null)
            {
                throw await UnknownAsync(id);
            }
        }
    }

    private async Task<bool> IsActiveAsync(string id)
    {
        try
        {
            return await ReadSettledAsync(id) is { Record.IsActive: true };
        }
        catch (BadInputException)
        {
            // A damaged run must not be stuck in the store for ever.
            return false;
        }
    }

    /// <summary>A process that is killed cannot say so, so its run is known as interrupted by the process being gone.</summary>
    private async Task<StoredRun?> ReadSettledAsync(string id)
    {
        StoredRun? stored = await store.Runs.ReadAsync(id);
        while (stored is { Record: { IsActive: true, Owner: { } owner } } && !store.Locks.IsAlive(owner, stored.Record.SavedAt))
        {
            // The owner may have finished the run, and left, between the two looks.
            StoredRun? again = await store.Runs.ReadAsync(id);
            if (again?.Version == stored.Version)
            {
                return stored with { Record = stored.Record with { Status = RunStatus.Interrupted, Message = null } };
            }

            stored = again;
        }

        return stored is { Record: { IsActive: true, Owner: null } } && !await IsServedAsync()
            ? stored with { Record = stored.Record with { Status = RunStatus.Interrupted, Message = NoSilo } }
            : stored is not null && Stall.Describe(stored.Record, store.Folder, DateTimeOffset.UtcNow) is { } stall
            ? stored with { Record = stored.Record with { Message = stall } }
            : stored;
    }

    /// <summary>A listing asks once for all its runs.</summary>
    private async Task<bool> IsServedAsync()
    {
        if (cluster is not { Serving: true, At: long at } || Stopwatch.GetElapsedTime(at) > TimeSpan.FromSeconds(1))
        {
            cluster = ((await store.Silos.ServingAsync()).Count > 0, Stopwatch.GetTimestamp());
        }

        return cluster.Value.Serving;
    }

    private async Task<BadInputException> UnknownAsync(string id)
    {
        IReadOnlyList<string> ids = await store.Runs.ListAsync();
        string? near = ids.FirstOrDefault(known => id.Length > 0 && known.StartsWith(id, StringComparison.OrdinalIgnoreCase))
            ?? Suggestions.Nearest(id, [.. ids]);
        string advice = near is not null ? $"Did you mean {near}?" : ids.Count > 0 ? "See: sastro list"
            : "It holds no runs. For a run started in another folder, go there or give --store.";
        return new($"There is no run {UserText.Quote(id)} in the store {UserText.Escape(store.Name)}. {advice}");
    }
}
