using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace Sastro.Integration.Tests.Cluster;

public class RecoveryTests
{
    private static readonly string[] Problem = [SleepyCluster.RunFile, "--budget", "3000"];

    [Theory]
    [InlineData("sqlite")]
    [InlineData("azure")]
    public async Task A_run_survives_a_join_a_kill_a_store_outage_and_the_loss_of_every_silo(string store)
    {
        Needs.Programs(store == "azure" ? ["node", "npm"] : []);
        using SleepyCluster cluster = await SleepyCluster.CreateAsync(store);
        Workplace place = cluster.Place;
        SastroProcess first = await cluster.StartSiloAsync("first", 0.1);
        Assert.Equal("run\n", (await place.RunAsync(["submit", .. Problem, "--id", "run"])).Expect(0).Output);
        SastroProcess watch = place.Start("watch", "run", "--json");
        await cluster.WorksAsync("first");

        SastroProcess second = await cluster.StartSiloAsync("second", 0.1);
        await cluster.WorksAsync("second");
        Assert.Equal("run\n", (await place.RunAsync(["submit", .. Problem, "--id", "run"])).Expect(0).Output);
        Assert.Equal([2, 2], (await place.JsonAsync("silos")).AsArray().Select(silo => (int)silo["slots"]));

        // The first silo was alone at the submission, so it has the run grain.
        first.Kill();
        await second.PrintsAsync("Run run goes on");
        await cluster.WorksAsync("second");

        await OutageAsync(cluster, second.PrintsAsync("Run run waits for the store"));
        await cluster.WorksAsync("second");

        second.Kill();
        Assert.Equal("interrupted", (string)(await place.JsonAsync("status", "run"))["status"]);
        SastroProcess third = await cluster.StartSiloAsync("third", 0);
        JsonNode result = (await watch.WaitAsync()).Expect(0).Json;

        JsonNode embedded = await place.JsonAsync(["run", .. Problem, "--simulators", cluster.Catalog("embedded", 0)]);
        Assert.Equal(Results.Essence(embedded), Results.Essence(result));
        Assert.Equal(0, (long)result["failedCalls"]);
        Assert.DoesNotContain(
            cluster.Azurite?.Key ?? "AccountKey", first.Printed + second.Printed + third.Printed + watch.Printed);
        await Eventually.TrueAsync(async () => (await cluster.Store.ActiveRuns.ListAsync()).Count == 0, "an empty queue");
    }

    [Fact]
    public async Task A_silo_that_is_told_to_stop_finishes_its_calls_and_hands_its_run_over()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        cluster.CrossChecks = false;
        SastroProcess leaving = await cluster.StartSiloAsync("leaving", 0.05);
        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile, "--budget", "600", "--id", "run");
        await cluster.WorksAsync("leaving");
        cluster.Hold();
        await cluster.StartSiloAsync("staying", 0.03);

        leaving.Signal("TERM");
        await leaving.PrintsAsync("Draining");
        Assert.Contains(
            (await cluster.Place.JsonAsync("silos")).AsArray(), silo => (bool)silo["draining"] && (int)silo["busySlots"] > 0);
        cluster.Release();
        (await leaving.WaitAsync()).Expect(0);

        JsonNode result = await cluster.Place.JsonAsync("watch", "run");
        Assert.Equal((long)result["calls"], cluster.CallsOf("leaving") + cluster.CallsOf("staying"));
        Assert.Equal(0, (long)result["repeatedCalls"]);
    }

    [Fact]
    public async Task A_stop_that_reaches_the_simulators_too_is_no_failure_of_theirs()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        SastroProcess leaving = await cluster.StartSiloAsync("leaving", 3600, slots: 1);
        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile, "--budget", "200", "--id", "run");
        await Eventually.TrueAsync(() => cluster.CallsOf("leaving") == 1, "a call");

        // As a service manager does.
        leaving.Signal("TERM");
        await leaving.PrintsAsync("Draining");
        Tools.Signal(int.Parse(File.ReadAllText(cluster.Place.PathOf("leaving.calls")), CultureInfo.InvariantCulture), "TERM");
        (await leaving.WaitAsync()).Expect(0);
        await cluster.StartSiloAsync("next", 0);

        JsonNode result = await cluster.Place.JsonAsync("watch", "run");
        Assert.Equal((0, 1), ((int)result["failedCalls"], (int)result["repeatedCalls"]));
    }

    [Fact]
    public async Task A_silo_whose_simulator_is_slow_to_start_gets_its_share()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        await cluster.StartSiloAsync("quick", 0.02);
        await cluster.StartSiloAsync("late", 0.02);
        string script = File.ReadAllText(cluster.Place.PathOf("sim.py"));
        cluster.Place.Write("sim.py", $"import sys, time\ntime.sleep(3 if sys.argv[1] == 'late' else 0)\n{script}");

        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile, "--budget", "1e6", "--id", "run");
        await Eventually.TrueAsync(() => cluster.CallsOf("late") > 40, "work on the late silo");

        // One process a slot: none was ended for being late.
        Assert.InRange(File.ReadAllLines(cluster.Place.PathOf("late.calls")).Distinct().Count(), 1, 2);
    }

    [Fact]
    public async Task A_silo_that_hangs_does_not_hold_the_run_back()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        cluster.CrossChecks = false;
        await cluster.StartSiloAsync("quick", 0.005);
        const string UntilBothWork = """call["id"] > 5 and not os.path.exists("stuck.calls")""";
        string script = File.ReadAllText(cluster.Place.PathOf("sim.py"));
        cluster.Place.Write("sim.py", script.Replace("os.path.exists(\"hold\")", UntilBothWork, StringComparison.Ordinal));

        // It joins later, since nothing tells a run's very first call from one that never ends.
        Task<JsonNode> estimating = cluster.Place.JsonAsync("estimate", SleepyCluster.RunFile, "--samples", "400", "--cluster");
        await Eventually.TrueAsync(() => cluster.CallsOf("quick") > 1, "the first calls");
        await cluster.StartSiloAsync("stuck", 3600);
        JsonNode estimate = await estimating;

        Assert.InRange(cluster.CallsOf("stuck"), 1, 8);
        Assert.Equal((long)estimate["calls"], cluster.CallsOf("quick"));
        Assert.Empty((await cluster.Place.JsonAsync("list")).AsArray());
    }

    /// <summary>Freezes Azurite, or holds SQLite's write lock.</summary>
    private static async Task OutageAsync(SleepyCluster cluster, Task noticed)
    {
        if (cluster.Azurite is { } azurite)
        {
            azurite.Signal("STOP");
            await noticed;
            azurite.Signal("CONT");
            return;
        }

        await using SqliteConnection blocker = new($"Data Source={cluster.Place.StoreFolder}/sastro.db;Pooling=false");
        blocker.Open();
        await using SqliteTransaction held = blocker.BeginTransaction();
        await noticed;
    }
}
