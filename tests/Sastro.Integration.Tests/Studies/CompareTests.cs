using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Studies;

public sealed class CompareTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task A_study_is_ordinary_runs_scored_exactly_and_an_interrupted_one_goes_on()
    {
        string[] command = ["compare", Workplace.Example("paper/ex3.json"), "--solvers", "sastro-df,TRO-DF"];
        place.Launcher = Tools.HearingCtrlC;
        SastroProcess first = place.Start([.. command, "--repeats", "1000", "--parallel", "2"]);
        using var store = Sastro.Storage.Store.Open(place.StoreFolder);
        await Eventually.TrueAsync(async () => (await store.Runs.ListAsync()).Count > 2, "the first runs");
        first.Signal("INT");
        Assert.Contains("The same command goes on", (await first.WaitAsync()).Expect(130).Error);
        IReadOnlyList<RunResult> left = await new Client.RunArchive(store).ListAsync(Assert.Fail);
        Assert.InRange(left.Count(run => run.Status != RunStatus.Completed), 0, 2);

        int repeats = 7 + left.Count;
        JsonNode study = await place.JsonAsync([.. command, "--repeats", $"{repeats}"]);

        JsonArray runs = study["runs"].AsArray();
        Assert.Equal((2 * repeats, 2 * repeats), (runs.Count, (await store.Runs.ListAsync()).Count));
        Assert.All(runs, run => Assert.Equal(
            run["solution"].AsObject().Sum(at => Math.Pow((double)at.Value, 2)), (double)run["gap"], 1e-12));
        Assert.Equal(0, (long)study["scoringCalls"]);
        foreach (RunResult earlier in left)
        {
            Assert.Equal(earlier.CreatedAt, (await store.Runs.ReadAsync(earlier.Id)).Record.CreatedAt);
        }

        JsonNode alone = await place.JsonAsync("run", command[1], "--solver", "tro-df", "--seed", "7");
        JsonNode same = runs.Single(run => (string)run["solver"] == "tro-df" && (long)run["seed"] == 7);
        Assert.All(["solution", "calls"], key => Assert.Equal(alone[key].ToJsonString(), same[key].ToJsonString()));
    }

    [Fact]
    public async Task A_cluster_with_a_short_queue_scores_on_shared_fresh_draws_and_counts_them_once()
    {
        Needs.Programs("python3");
        place.Write("sim.py", """
            import json, sys
            for line in sys.stdin:
                call = json.loads(line)
                with open("calls", "a") as log:
                    log.write("%r\n" % call["inputs"]["e"])
                value = call["inputs"]["e"] - (call["variables"]["x"] - 1) ** 2
                print(json.dumps({"id": call["id"], "value": value}), flush=True)
            """);
        string catalog = place.Write("catalog.json", """{"hill": {"command": ["python3", "sim.py"]}}""");
        string file = place.Write("hill.json", """
            {
              "goal": "maximize", "variables": [{"name": "x", "start": 3}], "budget": 300, "objective": {"simulator": "hill"},
              "inputs": [{"name": "e", "distribution": "normal", "mean": 0, "sd": 0.5}]
            }
            """);
        SastroProcess silo = place.Start("silo", "--simulators", catalog, "--max-runs", "3");
        await silo.PrintsAsync("is ready");
        string[] command =
            ["compare", file, "--cluster", "--solvers", "sastro-df,tro-df", "--repeats", "2", "--score-samples", "40"];

        JsonNode study = await place.JsonAsync(command);

        // With shared draws every score is off by the same noise, which is the start's score less its true value of -4.
        double noise = (double)study["problems"][0]["startValue"] + 4;
        Assert.InRange(Math.Abs(noise), 1e-9, 0.4);
        Assert.All(study["runs"].AsArray(), run =>
            Assert.Equal(noise - Math.Pow((double)run["solution"]["x"] - 1, 2), (double)run["value"], 1e-9));
        string[] draws = await File.ReadAllLinesAsync(place.PathOf("calls"));
        (long searching, long scoring) = ((long)study["calls"], (long)study["scoringCalls"]);
        Assert.Equal(searching + scoring, draws.Length);
        Assert.Equal(40, draws.CountBy(draw => draw).Count(draw => draw.Value == scoring / 40));
        Assert.Equal(4, (await place.JsonAsync("list")).AsArray().Count);

        silo.Kill();
        Assert.Equal(study.ToJsonString(), (await place.JsonAsync(command)).ToJsonString());
    }

    [Fact]
    public async Task Failed_runs_are_reported_beside_the_others_and_changed_data_makes_new_runs()
    {
        place.Write("rows.csv", "y\n1\n2\n6\n");
        place.Write("fit.json", """
            {
              "name": "=1+1", "variables": [{"name": "x", "start": 9}],
              "data": {"file": "rows.csv"}, "objective": {"formula": "(x - y)^2"}
            }
            """);
        place.Write("dead.json", """{"variables": [{"name": "x", "start": -1}], "objective": {"formula": "log(x)"}}""");
        string[] command = ["compare", "fit.json", "dead.json", "--solvers", "sastro-df", "--repeats", "1", "--budget", "500"];

        Outcome first = (await place.RunAsync([.. command, "--out", "a.csv", "--out", "a.json", "--plots", "plots"])).Expect(1);

        Assert.Matches(@"sastro-df +0 of 1", first.Output);
        Assert.Contains("dead: 1 of 1 run gave no result", first.Error);
        Assert.StartsWith("\"'=1+1\",sastro-df,1,", (await File.ReadAllLinesAsync(place.PathOf("a.csv")))[1]);
        Assert.StartsWith("<svg", await File.ReadAllTextAsync(place.PathOf("plots/1-1-gap.svg")));
        JsonNode runs = JsonNode.Parse(await File.ReadAllTextAsync(place.PathOf("a.json")))["runs"];
        Assert.Equal(14 / 3.0, (double)runs[0]["value"], 1e-6);
        Assert.Equal(("failed", null), ((string)runs[1]["status"], runs[1]["value"]));

        place.Write("rows.csv", "y\n1\n2\n12\n");
        Assert.Equal(5, (double)(await place.RunAsync([.. command, "--json"])).Expect(1).Json["runs"][0]["solution"]["x"], 1e-3);
    }

    [Theory]
    [InlineData("Did you mean \"tro-df\"", "--solvers", "sastro-df,trodf")]
    [InlineData("--tolerances has \"10%\"", "--tolerances", "10%")]
    [InlineData("ends in .html or .csv or .json", "--out", "study.pdf")]
    [InlineData("one of the run files", "--out", "p.json")]
    [InlineData("are the same problem", "./p.json")]
    [InlineData("no such file", "q.json")]
    public async Task Bad_input_is_refused_before_anything_is_stored(string message, params string[] rest)
    {
        place.Write("p.json", """{"objective": {"builtin": "ex1"}}""");
        Assert.Contains(message, (await place.RunAsync(["compare", "p.json", .. rest])).Expect(2).Error);
        Assert.False(Directory.Exists(place.StoreFolder));
    }
}
