using Sastro.Client;
using Sastro.Storage;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

public sealed class CopyTests : IDisposable
{
    private readonly Store source = Store.InMemory();
    private readonly Store target = new("target", new MemoryDocuments(), new(null, sharedByAll: false));

    public void Dispose()
    {
        source.Dispose();
        target.Dispose();
    }

    [Fact]
    public async Task A_copy_holds_every_document_and_a_second_one_changes_nothing()
    {
        await source.AddRunAsync("run");

        Assert.True((await CopyAsync()).IsNew);
        string version = await target.Runs.VersionAsync("run");
        Assert.False((await CopyAsync()).IsNew);

        Assert.Equal(version, await target.Runs.VersionAsync("run"));
        await AssertWholeAsync(target, "run");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_running_run_arrives_interrupted_and_its_original_is_left_alone(bool isEmbedded)
    {
        StoredRun original = await source.AddRunAsync("run", RunStatus.Running, isEmbedded ? source.Locks.Claim() : null);

        Assert.True((await CopyAsync()).OriginalGoesOn);

        Assert.Equal(RunStatus.Interrupted, (await target.Runs.ReadAsync("run")).Record.Status);
        Assert.Null((await new RunArchive(target).StatusAsync("run")).Message);
        Assert.Equal(original.Version, await source.Runs.VersionAsync("run"));
    }

    [Fact]
    public async Task Another_run_of_that_id_is_kept_and_the_copy_can_take_another()
    {
        await source.AddRunAsync("run");
        StoredRun other = await target.AddRunAsync("run");

        Assert.Contains("another run", await RefusalAsync());
        Assert.Contains("An id has", await RefusalAsync(new() { Id = "../run" }));
        await CopyAsync(new() { Id = "second" });

        Assert.Equal(other.Version, await target.Runs.VersionAsync("run"));
        await new RunArchive(target).DeleteAsync("run");
        await AssertWholeAsync(target, "second");
    }

    [Fact]
    public async Task Only_an_earlier_state_of_the_run_is_replaced()
    {
        await source.AddRunAsync("run");
        await CopyAsync();
        await source.ChangeAsync("run", run => At(run, 100, 0.1));
        Assert.True((await CopyAsync()).IsNew);
        RunRecord same = (await target.Runs.ReadAsync("run")).Record;
        Assert.Equal(100, same.State.Calls);

        foreach ((RunRecord held, string expected) in ((RunRecord, string)[])
            [
                (At(same, 200, 0.1), "work that this one lacks"),
                (At(same, 50, 0.2), "work that this one lacks"),
                (same with { Status = RunStatus.Completed }, "work that this one lacks"),
                (same with { Status = RunStatus.Running, Owner = target.Locks.Claim() }, "is running"),
            ])
        {
            await target.ChangeAsync("run", _ => held);
            Assert.Contains(expected, await RefusalAsync());
        }

        static RunRecord At(RunRecord run, long calls, double point) =>
            run with
            {
                State = run.State with { Calls = calls },
                RecentHistory = [new(3, 30, [point], 1, 1, 16, true, 0.1, 0.2)],
            };
    }

    [Fact]
    public async Task A_copy_that_is_cut_short_at_any_write_is_absent_and_can_be_finished_or_deleted()
    {
        await source.AddRunAsync("run");
        int writes = 0;
        for (bool isCut = true; isCut; writes++)
        {
            Faltering documents = new(writes);
            using Store store = new("target", documents, new(null, sharedByAll: false));
            isCut = await Record.ExceptionAsync(() => new RunCopier(source, store).CopyAsync("run", new(), default)) is not null;
            documents.WritesLeft = int.MaxValue;
            Assert.Equal(isCut ? 0 : 1, (await store.Runs.ListAsync()).Count);
            if (writes % 2 == 0 && (await documents.ListAsync("parts/")).Count > 0)
            {
                await new RunArchive(store).DeleteAsync("run");
                Assert.Empty(await documents.ListAsync(""));
            }

            await new RunCopier(source, store).CopyAsync("run", new(), default);
            await AssertWholeAsync(store, "run");
        }

        Assert.InRange(writes, 7, 20);
    }

    [Fact]
    public async Task A_run_that_is_deleted_meanwhile_is_not_copied_in_part()
    {
        StoredRun run = await source.AddRunAsync("run");
        await source.Documents.TryDeleteAsync("runs/run/checkpoint", null);

        await Assert.ThrowsAsync<BadInputException>(
            () => new RunTransfer(source.Documents, target.Documents, default).TryAsync(run.Record.Key, run.Record, null, null));
        Assert.Empty(await target.Runs.ListAsync());
    }

    private Task<CopiedRun> CopyAsync(CopyOptions options = null) =>
        new RunCopier(source, target).CopyAsync("run", options ?? new(), default);

    private async Task<string> RefusalAsync(CopyOptions options = null) =>
        (await Assert.ThrowsAsync<BadInputException>(() => CopyAsync(options))).Message;

    private async Task AssertWholeAsync(Store store, string id)
    {
        Assert.Equal(
            Results.Essence(await new RunArchive(source).ResultAsync("run")),
            Results.Essence(await new RunArchive(store).ResultAsync(id)));
        string hash = (await store.Runs.ReadSubmissionAsync((await store.Runs.ReadAsync(id)).Record.Key)).Data;
        await store.Runs.SweepDataAsync([hash]);
        Assert.Equal(
            StoredRuns.Data(100).Bytes,
                (await new RunRepository(store.Documents, TimeProvider.System).Data.ReadAsync(hash)).Bytes);
    }

    private sealed class Faltering(int writes) : IDocumentStore
    {
        private readonly MemoryDocuments inner = new();
        private readonly Lock gate = new();

        public int WritesLeft { get; set; } = writes;

        public Task<Document> ReadAsync(string key) => inner.ReadAsync(key);

        public Task<string> TryWriteAsync(string key, byte[] body, string expected)
        {
            lock (gate)
            {
                return WritesLeft-- > 0 ? inner.TryWriteAsync(key, body, expected)
                    : throw new UnavailableException("It is full.");
            }
        }

        public Task<bool> TryDeleteAsync(string key, string expected) => inner.TryDeleteAsync(key, expected);

        public Task<IReadOnlyList<string>> ListAsync(string prefix) => inner.ListAsync(prefix);

        public void Dispose() => inner.Dispose();
    }
}
