using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Liveness;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

/// <summary>Puts runs in a store without making a call.</summary>
internal static class StoredRuns
{
    public static DataFile Data(int length)
    {
        byte[] bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return new(bytes);
    }

    /// <summary>It has a data set and two pages of history.</summary>
    public static async Task<StoredRun> AddRunAsync(
        this Store store, string id, RunStatus status = RunStatus.Cancelled, Claimant owner = null)
    {
        var source = RunSource.Read(Workplace.Example("ex1.json"));
        Submission submission = RunLauncher.SubmissionOf(source, new()) with { Data = Data(100).Hash };
        RunRecord record =
            RunLifecycle.Create(id, new(id, RunFileReader.Parse(source, new()).Plan, [], null), submission, owner, default);
        await store.Runs.Data.PutAsync(Data(100));
        string first =
            await store.Runs.AppendHistoryAsync(record.Key, new(null, [new(1, 10, [0.5, 1], 1, 1, 16, true, 0.1, 0.2)]));
        string last =
            await store.Runs.AppendHistoryAsync(record.Key, new(first, [new(2, 20, [0.25, 1], 1, 1, 16, true, 0.1, 0.2)]));
        return await store.Runs.TryCreateAsync(record with { Status = status, LastHistoryPage = last }, submission);
    }

    public static async Task ChangeAsync(this Store store, string id, Func<RunRecord, RunRecord> change)
    {
        StoredRun stored = await store.Runs.ReadAsync(id);
        Assert.NotNull(await store.Runs.TrySaveAsync(id, RunRepository.Encode(change(stored.Record)), stored.Version));
    }
}
