using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Cluster;

public class WideSearchTests
{
    // It has an optimum near a = 1, where the run starts, and a better one near a = -1.
    private const string Simulator = """
        import json, os, sys, time
        for line in sys.stdin:
            call = json.loads(line)
            open(sys.argv[1] + ".calls", "a").write("call\n")
            while os.path.exists("hold"):
                time.sleep(0.02)
            time.sleep(float(sys.argv[2]))
            a, b, x = call["variables"]["a"], call["variables"]["b"], call["inputs"]["x"]
            print(json.dumps({"id": call["id"], "value": (a * a - 1) ** 2 + 0.3 * a + (b - 0.1 * x) ** 2}), flush=True)
        """;

    [Fact]
    public async Task A_global_search_in_wide_rounds_gives_the_same_bits_on_one_slot_as_on_silos_that_are_killed()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        Workplace place = cluster.Place;
        place.Write("sim.py", Simulator);
        string[] problem = [SleepyCluster.RunFile, "--budget", "1500", "--parallel", "16", "--search", "global"];
        Outcome run = await place.RunAsync(
            ["run", .. problem, "--slots", "1", "--simulators", cluster.Catalog("alone", 0), "--id", "alone"]);
        Assert.Matches(@"Expect about \d+ rounds, in [\d,]+ waves of calls on 1 slot,", run.Expect(0).Error);
        Assert.All(["other optima", "busy with this run's calls"], words => Assert.Contains(words, run.Output));
        JsonNode alone = await place.JsonAsync("result", "alone");
        Assert.Equal(-1, (double)alone["solution"]["a"], 0.1);
        Assert.Equal(1, (double)alone["alternatives"][0]["solution"]["a"], 0.2);

        cluster.Hold();
        SastroProcess first = await cluster.StartSiloAsync("first", 0.02, slots: 2);
        Outcome submitted = (await place.RunAsync(["submit", .. problem, "--id", "killed"])).Expect(0);
        Assert.Equal("killed", submitted.Output.Trim());
        Assert.Contains("waves of calls on 2 slots", submitted.Error);
        cluster.Release();
        await place.SavedAsync("killed", saved => saved.Calls > 0);
        first.Kill();
        RunResult stopped = await place.SavedAsync("killed", _ => true);
        Assert.InRange(stopped.Calls, 1, (long)alone["calls"] - 1);
        Assert.NotNull(stopped.Busy);
        await cluster.StartSiloAsync("second", 0, slots: 3);

        JsonNode killed = await place.JsonAsync("watch", "killed");
        Assert.Equal(Results.Essence(alone), Results.Essence(killed));
        Assert.InRange((double)killed["busy"], double.Epsilon, 1);
    }

    [Fact]
    public async Task Check_names_parallel_only_while_most_slots_would_stand_idle()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        string[] check =
            ["check", SleepyCluster.RunFile, "--budget", "640", "--slots", "64", "--simulators", cluster.Catalog("c", 0)];

        string narrow = (await cluster.Place.RunAsync([.. check, "--max-time", "90m"])).Expect(0).Output;
        JsonNode wide = await cluster.Place.JsonAsync([.. check, "--parallel", "64"]);

        Assert.All(["waves of calls on 64 slots", "--parallel 64", "local:", "90 min"], words => Assert.Contains(words, narrow));
        Assert.Equal((64, "local", null), ((int)wide["parallel"], (string)wide["search"], (int?)wide["suggestedParallel"]));
        Assert.InRange((long)wide["estimatedRounds"], 3, 15);
        Assert.Equal((long)wide["estimatedWaves"] * (double)wide["secondsPerCall"], (double)wide["estimatedSeconds"]);
        Assert.Contains("Give local or global", (await cluster.Place.RunAsync([.. check, "--search", "all"])).Expect(2).Error);
    }
}
