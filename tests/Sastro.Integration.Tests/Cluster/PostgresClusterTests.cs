using System.Text.Json.Nodes;
using Sastro.Storage;

namespace Sastro.Integration.Tests.Cluster;

public class PostgresClusterTests
{
    /// <summary>A hold lets each silo make a few calls first, so that the run is seen to move and yet cannot end.</summary>
    private const string HeldAfterAFew = """os.path.exists("hold") and len(open(name + ".calls").readlines()) > 20""";

    /// <summary>One story, since each step needs the silos that take most of its time to start.</summary>
    [Fact]
    public async Task A_run_from_a_laptop_ends_the_same_on_two_silos_through_a_crash_of_the_database_and_a_kill()
    {
        using Postgres server = Needs.OwnPostgres();
        using var cluster = SleepyCluster.On(server);
        Workplace place = cluster.Place;
        SastroProcess first = await cluster.StartSiloAsync("first", 0.05);
        string[] onLaptop = ["own.json", "--budget", "600", "--store", "laptop"];
        place.Write("own.json", File.ReadAllText(place.PathOf(SleepyCluster.RunFile)).Replace(
            """{"simulator": "sleepy"}""", $$"""{"command": [{{SleepyCluster.Python.Value}}, "sim.py", "laptop", "0.002"]}"""));
        place.Write("sim.py", $"""
            import os, sys
            assert sys.argv[1] == "laptop" or "PGPASSWORD" not in os.environ
            {File.ReadAllText(place.PathOf("sim.py")).Replace("os.path.exists(\"hold\")", HeldAfterAFew)}
            """);

        cluster.Hold();
        SastroProcess begun = place.Start(["run", .. onLaptop, "--id", "run", "--slots", "1"]);
        using var laptop = Store.Open(place.PathOf("laptop"));
        await Results.SavedAsync(laptop, "run", run => run.Calls > 0);
        Outcome copied =
            await place.RunAsync("copy", "run", "--store", "laptop", "--to", cluster.Location, "--simulator", "sleepy");
        Assert.Matches("(?s)The original goes on.*resume run --cluster", copied.Expect(0).Error);
        begun.Kill();

        SastroProcess resumed = place.Start("resume", "run", "--cluster", "--json");
        await cluster.WorksAsync("first");
        SastroProcess second = await cluster.StartSiloAsync("second", 0.005);
        await Eventually.TrueAsync(async () => (await cluster.Store.Silos.ServingAsync()).Count == 2, "both silos");
        server.StopImmediately();
        await first.PrintsAsync("Run run waits for the store");
        DateTimeOffset restart = DateTimeOffset.UtcNow;
        server.Start();
        await Eventually.TrueAsync(async () => (await cluster.Store.Runs.ReadAsync("run")).Record.SavedAt > restart, "a save");

        // The first silo was alone when the run was resumed, so it has the run grain.
        first.Kill();
        await second.PrintsAsync("Run run goes on");
        cluster.Release();
        JsonNode result = (await resumed.WaitAsync()).Expect(0).Json;

        Assert.Equal(Results.Essence(await place.JsonAsync(["run", .. onLaptop])), Results.Essence(result));
        Assert.DoesNotContain("hunter2", first.Printed + second.Printed + resumed.Printed + copied.Output + copied.Error);

        await using SastroClient client = new(cluster.Location);
        await using SastroClient home = new(laptop.Name);
        await client.CopyAsync("run", laptop.Name);
        Assert.Equal(Results.Essence(result), Results.Essence(await home.GetResultAsync("run")));
        Assert.Equal((long)result["calls"], await home.WriteCallsAsync("run", TextWriter.Null));
    }
}
