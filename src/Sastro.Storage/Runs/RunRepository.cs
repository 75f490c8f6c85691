using System.Text.Json.Serialization.Metadata;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Storage.Calls;
using Sastro.Storage.Data;
using Sastro.Storage.Documents;
using static System.FormattableString;

namespace Sastro.Storage.Runs;

/// <summary>
/// Lays runs out as documents. Only the checkpoint ever changes, by compare-and-swap, and its parts are written before
/// it names them, so a crash or a second writer can leave a stray part but never a broken run.
/// </summary>
internal sealed class RunRepository(IDocumentStore documents, TimeProvider time)
{
    public const string SubmissionPart = "submission";
    private const string Checkpoints = "runs/";

    /// <summary>The data sets, which stay for as long as a run uses them.</summary>
    public DataSets Data { get; } = new(documents, time);

    public static byte[] Encode(RunRecord record) => StoredFormat.Write(record, StoredFormat.Default.RunRecord);

    public static string PartKey(RunKey run, string name) => $"parts/{run.Id}/{run.Incarnation}/{name}";

    public async Task<IReadOnlyList<string>> ListAsync() =>
        [.. (await documents.ListAsync(Checkpoints)).Select(key => key[Checkpoints.Length..].Split('/')[0])];

    public async Task<StoredRun?> ReadAsync(string id) =>
        RunIds.IsValid(id) && await documents.ReadAsync(CheckpointKey(id)) is { } document
            ? new(StoredFormat.Read($"run {id}", document.Body, StoredFormat.Default.RunRecord), document.Version)
            : null;

    public async Task<string?> VersionAsync(string id) =>
        RunIds.IsValid(id) ? (await documents.ReadAsync(CheckpointKey(id)))?.Version : null;

    /// <summary>Returns null if the id is taken.</summary>
    /// <exception cref="DataMissingException">The store lacks the submission's data set.</exception>
    public async Task<StoredRun?> TryCreateAsync(RunRecord record, Submission submission)
    {
        await (submission.Data is null ? Task.CompletedTask : Data.HoldAsync(submission.Data, record.Key));
        string key = PartKey(record.Key, SubmissionPart);
        await documents.TryWriteAsync(key, StoredFormat.Write(submission, StoredFormat.Default.Submission), null);
        if (await TrySaveAsync(record.Id, Encode(record), null) is { } version)
        {
            return new(record, version);
        }

        // The write's reply may have been lost, and the run been cancelled or woken since.
        if (await ReadAsync(record.Id) is { } stored && stored.Record.Key == record.Key)
        {
            return stored;
        }

        await documents.TryDeleteAsync(key, null);
        await (submission.Data is null ? Task.CompletedTask : Data.ReleaseAsync(submission.Data, record.Key));
        return null;
    }

    /// <summary>Returns the new version, or null if someone else has written since <paramref name="expected"/>.</summary>
    public async Task<string?> TrySaveAsync(string id, byte[] checkpoint, string? expected)
    {
        // Each checkpoint holds its writer's token, so the same bytes can only be this write, whose reply was lost.
        return await documents.TryWriteAsync(CheckpointKey(id), checkpoint, expected)
            ?? (await documents.ReadAsync(CheckpointKey(id)) is { } stored && stored.Body.AsSpan().SequenceEqual(checkpoint)
                ? stored.Version
                : null);
    }

    public Task<Submission> ReadSubmissionAsync(RunKey run) =>
        ReadPartAsync(run, SubmissionPart, StoredFormat.Default.Submission);

    /// <summary>Returns the page's name.</summary>
    public async Task<string> AppendHistoryAsync(RunKey run, HistoryPage page)
    {
        string name = $"history-{Tokens.New()}";
        await documents.TryWriteAsync(PartKey(run, name), StoredFormat.Write(page, StoredFormat.Default.HistoryPage), null);
        return name;
    }

    public async Task<IReadOnlyList<IterationRecord>> ReadHistoryAsync(RunRecord record)
    {
        Stack<IterationRecord[]> pages = new([record.RecentHistory]);
        for (string? name = record.LastHistoryPage; name is not null;)
        {
            HistoryPage page = await ReadPartAsync(record.Key, name, StoredFormat.Default.HistoryPage);
            pages.Push(page.Iterations);
            name = page.Previous;
        }

        // An iteration that was made again replaces the first attempt, and all that came of it.
        List<IterationRecord> history = [];
        foreach (IterationRecord iteration in pages.SelectMany(page => page))
        {
            if (record.Rewinds > 0 && history.Count > 0 && history[^1].Iteration >= iteration.Iteration)
            {
                history.RemoveAll(earlier => earlier.Iteration >= iteration.Iteration);
            }

            history.Add(iteration);
        }

        history.RemoveAll(iteration => record.Rewinds > 0 && iteration.Iteration > (record.State.Latest?.Iteration ?? 0));
        return history;
    }

    public Task SaveCallsAsync(RunKey run, string writer, int page, byte[] batches) =>
        documents.TryWriteAsync(CallsKey(run, writer, page), batches, null);

    /// <summary>The record of calls in the order of its making, with one page in memory at a time.</summary>
    public async IAsyncEnumerable<CallBatch> ReadCallsAsync(RunKey run, CallRecord calls)
    {
        IEnumerable<string?> keys =
            calls.Pages.SelectMany(pages => Enumerable.Range(0, pages.Count).Select(page => CallsKey(run, pages.Writer, page)));
        long place = 0;
        foreach (string? key in keys.Append(null))
        {
            byte[] page = key is null ? calls.Recent : (await documents.ReadAsync(key))?.Body
                ?? throw new BadInputException($"A page of the record of run {run.Id} is missing. Was the run just deleted?");
            foreach (CallBatch batch in CallBatch.ReadAll(page))
            {
                if (calls.Struck?.Any(struck => place < struck.Before && batch.Round >= struck.FromRound) != true)
                {
                    yield return batch;
                }

                place += batch.Calls.Count;
            }
        }
    }

    /// <summary>A study's estimate at one of the run's incumbents. It is deleted with the run.</summary>
    public Task<StoredScore?> ReadScoreAsync(RunKey run, string name) =>
        documents.ReadAsync(PartKey(run, name), StoredFormat.Default.StoredScore);

    public Task SaveScoreAsync(RunKey run, string name, StoredScore score) =>
        documents.TryWriteAsync(PartKey(run, name), StoredFormat.Write(score, StoredFormat.Default.StoredScore), null);

    /// <summary>False if the run has changed since, or if there is nothing of it.</summary>
    /// <param name="id">The run.</param>
    /// <param name="version">Its checkpoint's. Null deletes what a copy or a deletion left of a run when it was cut
    /// short.</param>
    public async Task<bool> TryDeleteAsync(string id, string? version)
    {
        // Listed first, so that the parts of a new run of the same id are not among them.
        string[] parts = RunIds.IsValid(id) ? [.. await documents.ListAsync($"parts/{id}/"), .. await Data.UsesOfAsync(id)] : [];
        bool deleted = version is not null && await documents.TryDeleteAsync(CheckpointKey(id), version);

        // A deletion whose reply was lost is refused when it is repeated, and has happened all the same.
        if (!deleted && ((version is null && parts.Length == 0) || await VersionAsync(id) is not null))
        {
            return false;
        }

        foreach (string part in parts)
        {
            await documents.TryDeleteAsync(part, null);
        }

        await SweepDataAsync(await Data.ListAsync());
        await Data.SweepPiecesAsync();
        return true;
    }

    /// <summary>Deletes those of the data sets that no run uses.</summary>
    public async Task SweepDataAsync(IEnumerable<string> hashes)
    {
        foreach (string hash in hashes)
        {
            // By the submission and not the checkpoint, which may be unreadable and yet worth keeping the data for.
            await Data.SweepAsync(hash, async run =>
                await VersionAsync(run.Id) is not null && await documents.ReadAsync(PartKey(run, SubmissionPart)) is not null);
        }
    }

    private static string CheckpointKey(string id) => $"{Checkpoints}{id}/checkpoint";

    private static string CallsKey(RunKey run, string writer, int page) => PartKey(run, Invariant($"calls-{writer}-{page}"));

    private async Task<T> ReadPartAsync<T>(RunKey run, string name, JsonTypeInfo<T> type) =>
        await documents.ReadAsync(PartKey(run, name)) is { } document
            ? StoredFormat.Read($"{name} of run {run.Id}", document.Body, type)
            : throw new BadInputException($"The stored {name} of run {run.Id} is missing.");
}
