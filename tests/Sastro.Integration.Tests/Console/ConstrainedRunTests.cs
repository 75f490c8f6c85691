using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Console;

public sealed class ConstrainedRunTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task No_command_shows_a_point_that_is_not_allowed_as_an_answer()
    {
        string file = place.Write("never.json", """
            {
              "variables": [{"name": "stock", "type": "integer", "start": 5, "min": 0, "max": 12}],
              "inputs": [{"name": "demand", "distribution": "poisson", "mean": 14}],
              "minimize": "stock", "constraints": ["mean(demand - stock) <= 0"], "budget": 2000
            }
            """);
        string text = (await place.RunAsync("run", file, "--id", "never")).Expect(0).Output;
        Assert.StartsWith("warning: No point was found that meets the constraints", text);
        Assert.Matches(@"nearest point +stock = 12\n", text.ReplaceLineEndings("\n"));
        Assert.Contains("mean(demand - stock) <= 0: fails", text);
        Assert.DoesNotMatch("(?m)^(solution|gain)", text);
        Assert.DoesNotContain("12 to 12", text);
        Assert.DoesNotMatch("(?m)^statistics", text);
        Assert.Contains("infeasible", (await place.RunAsync("list")).Output);

        JsonNode estimate = await place.JsonAsync("estimate", file);
        Assert.Equal((false, false), ((bool)estimate["feasible"], (bool)estimate["constraints"][0]["holds"]));

        JsonNode study = await place.JsonAsync("compare", file, "--repeats", "2", "--out", "study.html");
        Assert.Equal(2, (int)study["problems"][0]["results"][0]["infeasible"]);
        Assert.All(study["runs"].AsArray(), run => Assert.Equal((false, null), ((bool)run["feasible"], run["value"])));
    }

    [Fact]
    public async Task Whole_numbers_are_written_whole_and_check_calls_only_an_allowed_point()
    {
        Needs.Programs("python3");
        place.Write("sim.py", """
            import json, sys
            for line in sys.stdin:
                request = json.loads(line)
                n, dose = request["variables"]["n"], request["variables"]["dose"]
                assert type(n) is int and type(dose) is int and n >= 123456789
                print(json.dumps({"id": request["id"], "value": n + abs(dose - 7e15)/1e15}), flush=True)
            """);
        string file = place.Write("run.json", """
            {
              "variables": [
                {"name": "n", "type": "integer", "start": 123456780, "min": 123456700, "max": 123456800},
                {"name": "dose", "values": [1e15, 7e15, 2e16]}
              ],
              "objective": {"command": ["python3", "sim.py"], "deterministic": true}, "constraints": ["n >= 123456788.5"]
            }
            """);
        string check = (await place.RunAsync("check", file)).Expect(0).Output;
        Assert.Contains("n from 123456789, only whole numbers", check);
        Assert.Contains("n >= 123456788.5: known, so it holds in every call", check);

        string text = (await place.RunAsync("run", file, "--id", "whole")).Expect(0).Output;
        Assert.Contains("n = 123456789", text);
        Assert.Contains("dose = 7000000000000000", text);
        JsonNode result = await place.JsonAsync("result", "whole");
        Assert.Equal((0, "7000000000000000"), ((int)result["failedCalls"], result["solution"]["dose"].ToJsonString()));
        Assert.Contains(",123456789,7000000000000000,", (await place.RunAsync("calls", "whole", "--out", "-")).Output);
    }

    /// <summary>Both runs share the silos, so that one round of kills serves for both.</summary>
    [Fact]
    public async Task Constrained_and_mixed_runs_give_the_same_bits_on_one_slot_as_on_silos_that_are_killed()
    {
        Needs.Programs("python3");
        string script = JsonSerializer.Serialize(place.PathOf(place.Write("sim.py", """
            import json, os, random, sys, time
            for line in sys.stdin:
                request = json.loads(line)
                x, y = request["variables"]["x"], request["variables"]["y"]
                time.sleep(0.01 if os.path.exists(__file__ + ".slow") else 0)
                short = random.Random(request["seed"]).gauss(12, 1) - x*y
                print(json.dumps({"id": request["id"], "outputs": {"short": short}}), flush=True)
            """)));
        string catalog =
            place.Write("catalog.json", $$$"""{"plant": {"command": ["python3", {{{script}}}], "outputs": ["short"]}}""");
        string[] types = ["continuous", "integer"];
        Dictionary<string, JsonNode> alone = [];
        foreach (string type in types)
        {
            string file = place.Write($"{type}.json", $$"""
                {
                  "variables": [{"name": "x", "type": "{{type}}", "min": 1, "max": 9}, {"name": "y", "min": 1, "max": 9}],
                  "simulator": "plant", "minimize": "x + 2*y", "constraints": ["prob(short > 0) <= 0.2", "x - y <= 2"],
                  "budget": 1500
                }
                """);
            alone[type] = await place.JsonAsync("run", file, "--slots", "1", "--simulators", catalog);
        }

        place.Write("sim.py.slow", "");
        string[] silo = ["silo", "--slots", "2", "--simulators", catalog];
        SastroProcess running = place.Start(silo);
        await running.PrintsAsync("is ready");
        await Task.WhenAll(types.Select(type => place.JsonAsync("submit", $"{type}.json", "--id", type)));
        long saved = 0;
        for (int kill = 0; kill < 2; kill++)
        {
            RunResult[] runs = await Task.WhenAll(types.Select(type => place.SavedAsync(type, run => run.Calls > saved)));
            running.Kill();
            Assert.All(runs, run => Assert.NotEqual(RunStatus.Completed, run.Status));
            saved = runs.Max(run => run.Calls);
            running = place.Start(silo);
        }

        File.Delete(place.PathOf("sim.py.slow"));
        await running.PrintsAsync("is ready");
        foreach (string type in types)
        {
            Assert.NotNull(alone[type]["constraints"][0]["value"]);
            Assert.Equal(Results.Essence(alone[type]), Results.Essence(await place.JsonAsync("watch", type)));
        }
    }

    [Fact]
    public async Task The_call_centre_meets_its_service_level_with_too_many_agents_at_its_start()
    {
        place.PythonModule("simpy");
        JsonNode estimate = await place.JsonAsync("estimate", Workplace.Example("call-centre/run.json"), "--samples", "30");
        Assert.Equal((30, true), ((int)estimate["mean"], (bool)estimate["feasible"]));
        Assert.InRange((double)estimate["outputs"]["calls"]["mean"], 250, 286);
    }

    [Fact]
    public async Task A_silo_counts_a_run_that_ends_with_no_feasible_point_and_shows_one_that_has_none_so_far()
    {
        string file = place.Write("never.json", """
            {
              "variables": [{"name": "x", "min": 0, "max": 1}],
              "inputs": [{"name": "z", "distribution": "normal", "mean": 9, "sd": 1}],
              "minimize": "x", "constraints": ["mean(z - x) <= 0", "x <= 2"], "budget": 500
            }
            """);
        int port = Ports.Free(1)[0];
        await place.Start("silo", "--slots", "1", "--http-port", $"{port}").PrintsAsync("is ready");
        await place.JsonAsync("submit", file, "--id", "short");
        await place.JsonAsync("watch", "short");
        await place.JsonAsync("submit", file, "--id", "long", "--budget", "3e9");
        using HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
        string[] lines =
        [
            "sastro_runs_infeasible_total{} 1", "sastro_run_feasible{sastro_run_id=\"long\"} 0",
            "sastro_run_constraints_broken{sastro_run_id=\"long\"} 1",
        ];
        await Eventually.TrueAsync(
            async () => lines.All((await client.GetStringAsync(new Uri($"http://127.0.0.1:{port}/metrics"))).Contains),
            "the metrics of both runs");
    }
}
