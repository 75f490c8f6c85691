using System.Text;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

public class CheckpointTests
{
    public static TheoryData<string, string, int> Runs => [.. Presets.All.SelectMany((preset, seed) =>
        ((string[])["bakery.json", "chain10.json"]).Select(file => (file, preset.Preset, seed)))];

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task A_run_that_is_saved_and_read_back_after_every_block_ends_the_same(string file, string preset, int seed)
    {
        using var store = Store.InMemory();
        var source = RunSource.Read(Workplace.Example(file));
        RunOverrides overrides = new(seed, 4000, preset);
        (Problem problem, StoredRun stored) = await CreateAsync(store, source, overrides);
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        Random random = new(seed);

        while (stored.Record.State.Phase != SolverPhase.Done)
        {
            RunRecord record = stored.Record;
            RunProgress progress = new(new(record.Plan), record.State, record.Round);
            Checkpointer checkpointer = new(store.Runs, stored);
            (int request, CallRange open) = random.GetItems(progress.Ledger.Open.ToArray(), 1)[0];
            long start = random.NextInt64(open.Start, open.End);
            CallRange block = open.Intersect(new(start - 40, start + 40));
            BlockResult result = runner.Run(seed, progress.Ledger.Round.Requests[request], block, () => false, default);
            if (progress.Record(request, result).Finished is { } iteration)
            {
                checkpointer.Add(iteration);
            }

            RunStatus status = progress.Ledger is null ? RunStatus.Completed : RunStatus.Interrupted;
            Assert.True(await checkpointer.SaveAsync(
                () => record with { Status = status, State = progress.State, Round = progress.Ledger?.Progress }));
            stored = await store.Runs.ReadAsync("run");
        }

        Assert.Equal(Results.Bare(source, overrides), Results.Essence(await new RunArchive(store).ResultAsync("run")));
    }

    [Fact]
    public async Task A_checkpoint_does_not_grow_with_the_history()
    {
        using var store = Store.InMemory();
        (_, StoredRun stored) = await CreateAsync(store, RunSource.Read(Workplace.Example("ex1.json")), new());
        Checkpointer checkpointer = new(store.Runs, stored);

        for (int iteration = 1; iteration <= 10_000; iteration++)
        {
            checkpointer.Add(new(iteration, iteration, [0.5, iteration], 1, 1, 16, true, 0.1, 0.2));
            if (iteration % 10 == 0)
            {
                await checkpointer.SaveAsync(() => stored.Record);
                Assert.InRange((await store.Documents.ReadAsync("runs/run/checkpoint")).Body.Length, 0, 8000);
            }
        }

        Assert.Equal(Enumerable.Range(1, 10_000),
            (await new RunArchive(store).ResultAsync("run")).History.Select(entry => entry.Iteration));
    }

    [Fact]
    public async Task The_second_of_two_writers_finds_out_and_writes_nothing()
    {
        using var store = Store.InMemory();
        (_, StoredRun stored) = await CreateAsync(store, RunSource.Read(Workplace.Example("ex1.json")), new());
        Checkpointer first = new(store.Runs, stored);
        Checkpointer second = new(store.Runs, stored);

        Assert.True(await first.SaveAsync(() => stored.Record with { Seconds = 1 }));
        Assert.False(await second.IsStillMineAsync());
        Assert.False(await second.SaveAsync(() => stored.Record with { Seconds = 2 }));
        Assert.Equal(1, (await store.Runs.ReadAsync("run")).Record.Seconds);
    }

    [Theory]
    [InlineData("""{"format": 99, "data": {}}""", "Upgrade sastro")]
    [InlineData("""{"format": 1, "data": {"id": "bad"}}""", "is damaged")]
    [InlineData("""{"form""", "is damaged")]
    public async Task An_unreadable_run_is_named_and_hides_no_other(string body, string expected)
    {
        using var store = Store.InMemory();
        await CreateAsync(store, RunSource.Read(Workplace.Example("ex1.json")), new());
        await store.Documents.TryWriteAsync("runs/bad/checkpoint", Encoding.UTF8.GetBytes(body), null);
        RunArchive archive = new(store);
        List<string> problems = [];

        Assert.Equal("run", Assert.Single(await archive.ListAsync(problems.Add)).Id);
        Assert.Contains(expected, Assert.Single(problems));
        await archive.DeleteAsync("bad");
        Assert.Equal(["run"], await store.Runs.ListAsync());
    }

    private static async Task<(Problem, StoredRun)> CreateAsync(Store store, RunSource source, RunOverrides overrides)
    {
        Problem problem = RunFileReader.Parse(source, overrides);
        Submission submission = RunLauncher.SubmissionOf(source, overrides);
        return (problem, await store.Runs.TryCreateAsync(
            RunLifecycle.Create("run", new("run", problem.Plan, [], null), submission, store.Locks.Claim(), default),
            submission));
    }
}
