using Sastro.Core.Solving;
using Sastro.Storage;
using Sastro.Storage.Calls;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Runs;

/// <summary>Writes one driver's checkpoints, and finds out when the run is no longer that driver's to write.</summary>
internal sealed class Checkpointer(RunRepository runs, StoredRun stored)
{
    private const int IterationsInPage = 32;
    private readonly string writer = Tokens.New();
    private readonly List<IterationRecord> recent = [.. stored.Record.RecentHistory];
    private string? lastPage = stored.Record.LastHistoryPage;
    private string version = stored.Version;

    /// <summary>Null if the run keeps no record of calls.</summary>
    public CallRecorder? Calls { get; } = stored.Record.Calls is { } calls ? new(calls) : null;

    public void Add(IterationRecord iteration) => recent.Add(iteration);

    /// <summary>False if someone else has written the run: a cancel, a delete, or a second activation.</summary>
    /// <param name="snapshot">
    /// Called at the last moment, and encoded in the same turn, since the round's books keep changing.
    /// </param>
    public async Task<bool> SaveAsync(Func<RunRecord> snapshot)
    {
        if (recent.Count >= IterationsInPage)
        {
            IterationRecord[] page = [.. recent];
            lastPage = await runs.AppendHistoryAsync(stored.Record.Key, new(lastPage, page));
            recent.RemoveRange(0, page.Length);
        }

        byte[] checkpoint = RunRepository.Encode(
            snapshot() with
            {
                Writer = writer,
                LastHistoryPage = lastPage,
                RecentHistory = [.. recent],
                Calls = Calls?.Snapshot()
            });
        await (Calls?.SavePagesAsync(runs, stored.Record.Key) ?? Task.CompletedTask);
        do
        {
            if (await runs.TrySaveAsync(stored.Record.Id, checkpoint, version) is { } written)
            {
                version = written;
                return true;
            }
        }
        while (await RecoverLostReplyAsync());
        return false;
    }

    public async Task<bool> IsStillMineAsync() =>
        await runs.VersionAsync(stored.Record.Id) == version || await RecoverLostReplyAsync();

    private async Task<bool> RecoverLostReplyAsync()
    {
        if (await runs.ReadAsync(stored.Record.Id) is not { } current || current.Record.Writer != writer)
        {
            return false;
        }

        version = current.Version;
        return true;
    }
}
