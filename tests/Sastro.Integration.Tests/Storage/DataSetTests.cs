using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Grains;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Silo;
using Sastro.Storage;
using Sastro.Storage.Data;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

/// <summary>A data set stays exactly as long as a run uses it, however submits and deletes interleave.</summary>
public sealed class DataSetTests : IDisposable
{
    private static readonly RunSource Source = RunSource.Read(Workplace.Example("model-fitting/run.json"));
    private static readonly Submission Submission = RunLauncher.SubmissionOf(Source, new(Budget: 1000));
    private static readonly SiloSettings Settings = new() { Slots = 1, IsEmbedded = true };
    private readonly MemoryDocuments documents = new();

    private RunRepository Runs => new(documents, TimeProvider.System);

    public void Dispose() => documents.Dispose();

    [Fact]
    public async Task A_delete_between_any_two_steps_of_a_submit_never_leaves_a_run_without_its_data()
    {
        HashSet<bool> outcomes = [];
        for (int step = 0; step < 12; step++)
        {
            await SubmitAsync(Runs, "old");
            using Interrupted submitter = new(documents, step, () => DeleteAsync(Runs, "old"));
            outcomes.Add(await SubmitAsync(new(submitter, TimeProvider.System), "new"));
            await CheckAndClearAsync();
        }

        Assert.Equal(2, outcomes.Count);
    }

    [Fact]
    public async Task A_submit_between_any_two_steps_of_a_delete_keeps_its_data()
    {
        for (int step = 0; step < 16; step++)
        {
            await SubmitAsync(Runs, "old");
            using Interrupted deleter = new(documents, step, async () => Assert.True(await SubmitAsync(Runs, "new")));
            await DeleteAsync(new(deleter, TimeProvider.System), "old");
            await CheckAndClearAsync();
        }
    }

    [Fact]
    public async Task What_a_submit_that_died_left_behind_goes_with_a_delete_a_day_later()
    {
        for (int step = 0; step < 8; step++)
        {
            using Interrupted dying = new(documents, step, () => throw new UnavailableException("killed"));
            await Assert.ThrowsAsync<UnavailableException>(() => SubmitAsync(new(dying, TimeProvider.System), "dead"));
            await SubmitAsync(Runs, "other");
            await DeleteAsync(new(documents, new NextWeek()), "other");

            Assert.Empty(await documents.ListAsync("data"));
        }
    }

    [Fact]
    public async Task A_client_sends_its_data_again_if_it_is_swept_and_takes_back_what_is_refused()
    {
        using Store silos = new("silos", documents, new(null, false));
        using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(silos, Settings);
        await Runs.Data.PutAsync(Submission.Upload);
        using Interrupted racing = new(documents, 0, () => Runs.SweepDataAsync([Submission.Data]), after: true);
        using Store client = new("client", racing, new(null, false));
        RunLauncher launcher = new(silo.Grains, client);

        await Assert.ThrowsAsync<BadInputException>(
            () => new RunLauncher(silo.Grains, silos).SubmitAsync("bad", Submission with { Solver = "none" }));
        Assert.Empty(await documents.ListAsync("data"));

        await Runs.Data.PutAsync(Submission.Upload);
        Assert.True(await launcher.SubmitAsync("run", Submission));
        await launcher.FollowAsync("run", TimeSpan.FromSeconds(1), _ => { }, default);
        Assert.Equal(Results.Bare(Source, new(Budget: 1000)), Results.Essence(await new RunArchive(silos).ResultAsync("run")));
    }

    [Fact]
    public async Task A_silo_takes_data_from_the_store_alone_and_checks_it()
    {
        async Task<string> RefusalAsync(string hash)
        {
            using Store store = new("store", documents, new(null, false));
            Task parsing = RunIntake.ParseAsync(Submission with { Data = hash }, Settings, store);
            return (await Assert.ThrowsAsync<BadInputException>(() => parsing)).Message;
        }

        async Task OverwriteAsync(string prefix, byte[] body)
        {
            string key = (await documents.ListAsync(prefix)).Single();
            await documents.TryWriteAsync(key, body, (await documents.ReadAsync(key)).Version);
        }

        // The file lies in the folder that the submission names.
        Assert.Contains("did not come with the run file", await RefusalAsync(null));
        Assert.Contains("no SHA-256 hash", await RefusalAsync("../runs/other"));
        await Runs.Data.PutAsync(Submission.Upload);
        await OverwriteAsync("data-pieces/", [1, 2, 3]);
        Assert.Contains("is damaged", await RefusalAsync(Submission.Data));
        await OverwriteAsync("data/", StoredFormat.Write(new("upload", DataFile.LargestSize + 1), StoredFormat.Default.DataHead));
        Assert.Contains("limit of 256 MB", await RefusalAsync(Submission.Data));
    }

    /// <summary>False if the data set went missing on the way.</summary>
    private static async Task<bool> SubmitAsync(RunRepository runs, string id)
    {
        PreparedRun prepared = new(id, RunFileReader.Parse(Source, new()).Plan, [], null);
        await runs.Data.PutAsync(Submission.Upload);
        try
        {
            return await runs.TryCreateAsync(RunLifecycle.Create(id, prepared, Submission, null, default), Submission)
                is not null;
        }
        catch (DataMissingException)
        {
            return false;
        }
    }

    private static async Task DeleteAsync(RunRepository runs, string id) =>
        Assert.True(await runs.TryDeleteAsync(id, await runs.VersionAsync(id)));

    private async Task CheckAndClearAsync()
    {
        foreach (string id in await Runs.ListAsync())
        {
            Assert.Equal(Submission.Upload.Bytes, (await Runs.Data.ReadAsync(Submission.Data)).Bytes);
            await DeleteAsync(Runs, id);
        }

        Assert.Empty(await documents.ListAsync(""));
    }

    private sealed class NextWeek : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddDays(7);
    }

    /// <summary>Lets something else happen just before, or after, one of a caller's requests.</summary>
    private sealed class Interrupted(IDocumentStore inner, int step, Func<Task> other, bool after = false) : IDocumentStore
    {
        private int requests;

        public Task<Document> ReadAsync(string key) => StepAsync(() => inner.ReadAsync(key));

        public Task<string> TryWriteAsync(string key, byte[] body, string expected) =>
            StepAsync(() => inner.TryWriteAsync(key, body, expected));

        public Task<bool> TryDeleteAsync(string key, string expected) => StepAsync(() => inner.TryDeleteAsync(key, expected));

        public Task<IReadOnlyList<string>> ListAsync(string prefix) => StepAsync(() => inner.ListAsync(prefix));

        public void Dispose()
        {
        }

        private async Task<T> StepAsync<T>(Func<Task<T>> request)
        {
            bool isDue = requests++ == step;
            await (isDue && !after ? other() : Task.CompletedTask);
            T reply = await request();
            await (isDue && after ? other() : Task.CompletedTask);
            return reply;
        }
    }
}
