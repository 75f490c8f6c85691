using Microsoft.Extensions.DependencyInjection;
using Orleans.Metadata;
using Orleans.TestingHost;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Grains;
using Sastro.Grains.Cluster;
using Sastro.Grains.Oracles;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Grains;

/// <summary>Rare ends of a run, forced on the testing host.</summary>
public class DriverTests
{
    private static readonly SiloSettings Settings = new() { Slots = 1, IsEmbedded = false };

    private static Submission Endless =>
        RunLauncher.SubmissionOf(RunSource.Read(Workplace.Example("bakery.json")), new()) with { Samples = Limits.Budget };

    [Fact]
    public async Task A_fault_of_the_driver_fails_the_run_and_a_client_may_not_order_blocks()
    {
        using Store store = new("broken", new BreaksOnRunning(), new(null, false));
        await using InProcessTestCluster cluster = await FaultTests.StartAsync(1, store, Settings, _ => { });
        await new RunLauncher(cluster.Client, store).SubmitAsync("run", Endless);
        RunResult failed = await Results.SavedAsync(store, "run", run => run.Status == RunStatus.Failed);
        Assert.Contains("internal error stopped the run: No such write.", failed.Message);

        // This is no state that the solver can go on from.
        (RunRecord record, string version) = await store.Runs.ReadAsync("run");
        record = record with { Message = null, Round = new() { Samples = [null] } };
        await store.Runs.TrySaveAsync("run", RunRepository.Encode(record), version);
        await new RunLauncher(cluster.Client, store).ResumeAsync("run", null);
        Assert.StartsWith("an internal error", (await store.Runs.ReadAsync("run")).Record.Message);

        IOracleGrain oracle = cluster.Client.GetGrain<IOracleGrain>(NamedSiloPlacement.Key(DeskOf(cluster).Address, "mine"));
        var order = BlockOrder.For(new(record.Key, 0, 0, 0, 0, 1), 1, new([1e9], new(default, 0, 0, 1, 1)));
        await Assert.ThrowsAsync<InvalidOperationException>(() => oracle.Evaluate(order, TimeSpan.Zero));
    }

    [Fact]
    public async Task An_order_that_the_cancellation_overtakes_leaves_no_simulator_behind()
    {
        using SleepyCluster files = await SleepyCluster.CreateAsync();
        TaskCompletionSource ordered = new(), overtaken = new();
        SiloSettings settings =
            Settings with { Catalog = SimulatorCatalog.Read(files.Place.PathOf(files.Catalog("late", 3600))) };
        await using InProcessTestCluster cluster = await FaultTests.StartAsync(1, files.Store, settings, silo =>
            silo.AddIncomingGrainCallFilter(async call =>
            {
                if (call.MethodName == nameof(IOracleGrain.Evaluate))
                {
                    ordered.TrySetResult();
                    await overtaken.Task;
                }

                await call.Invoke();
            }));
        var source = RunSource.Read(files.Place.PathOf(SleepyCluster.RunFile));
        await new RunLauncher(cluster.Client, files.Store).SubmitAsync("run", RunLauncher.SubmissionOf(source, new()));
        await ordered.Task;
        await new RunArchive(files.Store).CancelAsync("run");
        await Eventually.TrueAsync(async () => (await files.Store.ActiveRuns.ListAsync()).Count == 0, "the run's end");

        overtaken.SetResult();
        await Eventually.TrueAsync(() => DeskOf(cluster).Report().BusySlots == 1, "the late block");

        // Left alone, it would keep its slot for its lease of two minutes.
        await Eventually.TrueAsync(() => DeskOf(cluster).Report().BusySlots == 0, "its end").WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(0, DeskOf(cluster).Report().Calls);
    }

    [Fact]
    public async Task The_way_to_one_silo_never_leads_through_another_that_may_be_frozen()
    {
        using var store = Store.InMemory();
        await using InProcessTestCluster cluster = await FaultTests.StartAsync(1, store, Settings, _ => { });
        GrainPropertiesResolver types = cluster.Silos[0].ServiceProvider.GetRequiredService<GrainPropertiesResolver>();
        ICluster view = cluster.Silos[0].ServiceProvider.GetRequiredService<ICluster>();

        Assert.All(
            (IAddressable[])[view.Agent(view.Self), view.Oracle(view.Self, "block")],
            grain => Assert.Equal(
                EmptyDirectory.Name,
                types.GetGrainProperties(grain.GetGrainId().Type).Properties[WellKnownGrainTypeProperties.GrainDirectory]));
    }

    private static BlockExecutor DeskOf(InProcessTestCluster cluster) =>
        cluster.Silos[0].ServiceProvider.GetRequiredService<BlockExecutor>();

    /// <summary>Throws what no store should, whenever a driver saves its run as running.</summary>
    private sealed class BreaksOnRunning : IDocumentStore
    {
        private readonly MemoryDocuments inner = new();

        public Task<Document> ReadAsync(string key) => inner.ReadAsync(key);

        public Task<string> TryWriteAsync(string key, byte[] body, string expected) =>
            body.AsSpan().IndexOf("\"status\":\"running\""u8) >= 0
                ? throw new NotSupportedException("No such write.")
                : inner.TryWriteAsync(key, body, expected);

        public Task<bool> TryDeleteAsync(string key, string expected) => inner.TryDeleteAsync(key, expected);

        public Task<IReadOnlyList<string>> ListAsync(string prefix) => inner.ListAsync(prefix);

        public void Dispose() => inner.Dispose();
    }
}
