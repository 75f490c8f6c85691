using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Cluster;

/// <summary>Real silos that live and misbehave.</summary>
public class BadSiloTests
{
    /// <summary>It is slow while the file `slow` exists, so that no run ends before the test has seen its fault.</summary>
    private const string Simulator = """
        import json, os, sys, time
        mode, silo = sys.argv[1], os.getppid()
        if mode == "exits":
            sys.exit(7)
        for count, line in enumerate(sys.stdin, 1):
            call = json.loads(line)
            at, x = call["variables"], call["inputs"]["x"]
            reply = {"value": ((x - at["a"]) ** 2 + (x - at["b"]) ** 2) * (1.001 if mode == "altered" else 1)}
            time.sleep(0.2 if os.path.exists("slow") else 0)
            if mode == "chooses" and count == 100:
                open("deadly", "w").write(repr((at, call["seed"])))
            if mode in ("chooses", "kills") and os.path.exists("deadly") and open("deadly").read() == repr((at, call["seed"])):
                reply = {"error": "out of memory"}
                if mode == "kills":
                    # An orphan's parent is a stranger.
                    if os.getppid() == silo > 1:
                        os.kill(silo, 9)
                    sys.exit()
            if mode == "licence":
                reply = {"error": "no licence"}
            print(json.dumps({"id": call["id"], **reply}), flush=True)
        """;

    private static readonly Dictionary<string, string> Causes = new()
    {
        ["licence"] = "no licence",
        ["exits"] = "code 7",
        ["missing"] = "missing.py",
        ["altered"] = "its simulator differs",
        ["version"] = "version \"2\"",
    };

    [Fact]
    public async Task A_silo_that_is_broken_altered_or_frozen_is_named_and_changes_no_result()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        Workplace place = cluster.Place;
        place.Write("sim.py", Simulator);
        string[] names = [.. Causes.Keys, "sleepy"];
        string sound = Catalog(place, "sound", names, _ => "sound");
        int port = Ports.Free(1)[0];
        JsonNode due = await place.JsonAsync("run", SleepyCluster.RunFile, "--budget", "400", "--simulators", sound);
        SastroProcess[] silos = await Task.WhenAll(
            cluster.StartSiloAsync(sound, ["--slots", "3"]),
            cluster.StartSiloAsync(sound, ["--slots", "3"]),
            cluster.StartSiloAsync(Catalog(place, "bad", names, name => name), ["--slots", "3", "--http-port", $"{port}"]));
        await using SastroClient client = new(cluster.Location);

        place.Write("slow", "");
        await Task.WhenAll(Causes.Keys.Select(SubmitAsync));
        await Eventually.TrueAsync(
            async () => (await client.GetSilosAsync()).Sum(silo => silo.SetAside.Count) == Causes.Count, "every fault");
        File.Delete(place.PathOf("slow"));
        foreach ((string name, string cause) in Causes)
        {
            await EndsAsDueAsync(name, silos[2], cause);
        }

        Outcome listing = (await place.RunAsync("silos")).Expect(0);
        Assert.Single(listing.Output.Split('\n'), line => line.Contains("set aside", StringComparison.Ordinal));
        Assert.All(Causes.Values, cause => Assert.Contains(cause, listing.Error));
        using HttpClient http = new(new HttpClientHandler { UseProxy = false });
        Assert.Matches(@"sastro_silo_set_aside(\{.*\})? 5\b", await http.GetStringAsync($"http://127.0.0.1:{port}/metrics"));

        place.Write("slow", "");
        await SubmitAsync("sleepy");
        await Results.SavedAsync(cluster.Store, "sleepy", run => run.Calls > 10);
        string driver = (await cluster.Store.Runs.ReadAsync("sleepy")).Record.Driver;
        SastroProcess worker = silos.First(silo => !silo.Printed.Contains($"Silo {driver} is ready", StringComparison.Ordinal));
        cluster.Freeze(worker);
        await Results.SavedAsync(cluster.Store, "sleepy", run => run.Warnings.Any(IsOfASilo));
        File.Delete(place.PathOf("slow"));
        await EndsAsDueAsync("sleepy", worker, "stopped answering");

        Task SubmitAsync(string name) =>
            client.SubmitAsync(place.PathOf(SleepyCluster.RunFile), new() { Id = name, Simulator = name, Budget = 400 });

        async Task EndsAsDueAsync(string id, SastroProcess culprit, string cause)
        {
            await Results.SavedAsync(cluster.Store, id, run => run.Status is not (RunStatus.Running or RunStatus.Queued));
            RunResult result = await client.GetResultAsync(id);
            Assert.Equal(Results.Essence(due), Results.Essence(result));
            Assert.Equal(0, result.FailedCalls);
            Assert.Contains(result.Warnings, warning => warning.Contains($"(process {culprit.Id} ") && warning.Contains(cause));
        }
    }

    [Fact]
    public async Task A_call_that_kills_its_silo_kills_three_and_is_then_a_failed_call()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        Workplace place = cluster.Place;
        place.Write("sim.py", Simulator);
        string[] problem = [SleepyCluster.RunFile, "--budget", "400"];
        Task<JsonNode> due = place.JsonAsync(
            ["run", .. problem, "--slots", "1", "--simulators", Catalog(place, "embedded", ["sleepy"], _ => "chooses")]);
        string catalog = Catalog(place, "silo", ["sleepy"], _ => "kills");
        SastroProcess[] silos =
            await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => cluster.StartSiloAsync(catalog, ["--slots", "1"])));
        await due;

        await place.JsonAsync(["submit", .. problem, "--id", "run"]);
        await Results.SavedAsync(cluster.Store, "run", run => run.Status == RunStatus.Completed);

        JsonNode result = await place.JsonAsync("result", "run");
        Assert.Equal(3, silos.Count(silo => silo.HasExited));
        Assert.Equal(Results.Essence(await due), Results.Essence(result));
        Assert.Contains("took down three silos", result["warnings"].ToJsonString());
    }

    private static bool IsOfASilo(string warning) => warning.StartsWith("silo ", StringComparison.Ordinal);

    private static string Catalog(Workplace place, string file, string[] names, Func<string, string> modeOf) => place.Write(
        $"{file}.json",
        "{" + string.Join(",", names.Select(name => $$"""
            "{{name}}": {
              "command": [
                {{SleepyCluster.Python.Value}}, "{{(modeOf(name) == "missing" ? "missing" : "sim")}}.py", "{{modeOf(name)}}"
              ],
              "version": "{{(modeOf(name) == "version" ? 2 : 1)}}"
            }
            """)) + "}");
}
