using System.Diagnostics;
using System.Text.Json.Nodes;
using Sastro.Problems;

namespace Sastro.Integration.Tests.Simulators;

/// <summary>Users' programs under the real <c>sastro</c>.</summary>
public sealed class CommandRunTests : IDisposable
{
    private const string Formula = """{"formula": "(x - 2) * (x - 2) + x * u"}""";
    private const string Answer = "reply((x - 2) * (x - 2) + x * u)";
    private const string Busy = """
        note("pids", subprocess.Popen(["sleep", "600"]).pid)
        note("pids", subprocess.Popen(["sleep", "600"], start_new_session=True).pid)
        note("pids", os.getpid())
        time.sleep(600)
        """;

    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task A_program_gives_the_result_of_the_same_formula_and_sees_no_secret()
    {
        place.Environment["SASTRO_AZURE_STORAGE"] = "secret";
        JsonNode run = await place.JsonAsync(
            "run", Simulator($"assert 'SASTRO_AZURE_STORAGE' not in os.environ\n{Answer}", 5000), "--slots", "3");

        Assert.Equal(AsFormula(5000), Results.Essence(run));
        Assert.Equal(Lines("calls").Length, (int)run["calls"]);
    }

    [Fact]
    public async Task The_simulators_own_count_is_the_results_with_crashes_errors_and_a_failing_region()
    {
        string file = Simulator($$"""
            mark = f"tried-{request['seed']}-{x}"
            if request["seed"] % 50 < 2 and not os.path.exists(mark):
                note(mark, 1)
                if request["seed"] % 50 == 0: os._exit(1)
                print(json.dumps({"id": request["id"], "error": "not today"}), flush=True)
            elif x > 1.5: reply(float("nan"))
            else: {{Answer}}
            """, 1000);
        JsonNode run = await place.JsonAsync("run", file, "--slots", "2");

        Assert.Equal(Lines("calls").Length, (int)run["calls"]);
        Assert.InRange((int)run["failedCalls"], 10, 500);
        Assert.InRange((double)run["solution"]["x"], 0.9, 1.5);
    }

    [Fact]
    public async Task A_failure_at_the_start_shows_the_request_the_reply_and_the_log()
    {
        string file = Simulator("print('licence expired', file=sys.stderr, flush=True); reply('none')", 1000);
        Outcome failed = (await place.RunAsync("run", file, "--slots", "1")).Expect(1);

        Assert.Matches("""(?s)request: \{"id": \d+, "variables": \{"x": 0\.5\}.*"value": "none".*licence expired""",
            failed.Output + failed.Error);
        Assert.InRange(Lines("calls").Length, 1, 12);
    }

    [Fact]
    public async Task A_failed_run_shows_its_log_once_and_resumes_with_no_word_of_the_mended_fault()
    {
        Simulator("raise Exception('licence ' + 'expired')", 100);
        place.Write("catalog.json", """{"mine": {"command": ["python3", "sim.py"]}}""");
        place.Write("named.json", RunFile("""{"simulator": "mine"}""", 100));
        Outcome failed =
            (await place.RunAsync("run", "named.json", "--id", "a", "--simulators", "catalog.json", "--slots", "1")).Expect(1);

        Assert.Single(failed.Output.Split('\n'), line => line.Contains("licence expired", StringComparison.Ordinal));
        Assert.Contains("sastro resume a --simulators catalog.json", failed.Error);

        Simulator(Answer, 100);
        JsonNode resumed = await place.JsonAsync("resume", "a", "--simulators", "catalog.json");
        Assert.Empty(resumed["warnings"].AsArray());
        Assert.StartsWith("the budget ended the search", (string)resumed["message"]);
    }

    [Fact]
    public async Task A_missing_program_is_named_and_nothing_is_stored()
    {
        place.Write("run.json", RunFile("""{"command": ["./absent"]}""", 100));

        Assert.Contains("\"./absent\" was not found", (await place.RunAsync("run", "run.json")).Expect(2).Error);
        Assert.Empty((await place.JsonAsync("list")).AsArray());
    }

    [Fact]
    public async Task A_run_killed_in_mid_iteration_resumes_to_the_same_result_and_keeps_its_saved_calls()
    {
        const int Stall = 37;
        string file =
            Simulator($"if not os.path.exists('resumed'): time.sleep(600 if n == {Stall + 1} else 0.03)\n{Answer}", 400);
        SastroProcess first = place.Start("run", file, "--id", "cut", "--slots", "1");

        // The block with the stalled call may hold up to half a second of finished ones.
        await Eventually.TrueAsync(() => Lines("calls").Length > Stall, "the stalled call");
        long saved = (await place.SavedAsync("cut", run => run.Calls >= Stall - 17)).Calls;
        first.Kill();
        place.Write("resumed", "");
        JsonNode resumed = await place.JsonAsync("resume", "cut", "--slots", "2");

        Assert.Equal(AsFormula(400), Results.Essence(resumed));
        Assert.InRange(Lines("calls").Length - (int)resumed["calls"], 1, Stall + 1 - saved);
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    [InlineData("cancel")]
    public async Task No_process_is_left_when_a_busy_run_ends(string how)
    {
        SastroProcess running = place.Start("run", Simulator(Busy, 100), "--id", "busy", "--slots", "1");
        await Eventually.TrueAsync(() => Lines("pids").Length == 3, "a busy simulator");

        // A terminal sends Ctrl+C to the group of `sastro`, so no child may be in that: neither simulator nor watchdog.
        string[][] processes = Processes();
        string[] sastro = processes.Single(process => process[0] == $"{running.Id}");
        string[][] children = [.. processes.Where(process => process[1] == sastro[0])];
        Assert.Equal(2, children.Length);
        Assert.DoesNotContain(children, child => child[2] == sastro[2]);

        if (how == "cancel")
        {
            Assert.Equal("running", (string)(await place.JsonAsync("status", "busy"))["status"]);
            (await place.RunAsync("cancel", "busy")).Expect(0);
        }
        else
        {
            running.Signal(how);
        }

        await running.WaitAsync();
        string[] watched = [.. Lines("pids"), .. children.Select(child => child[0])];
        await Eventually.TrueAsync(() => !Processes().Any(process => watched.Contains(process[0])), "the end of every process");
        Assert.Equal(0, (int)(await place.JsonAsync("status", "busy"))["failedCalls"]);
    }

    [Theory]
    [InlineData("python-simulator")]
    [InlineData("one-shot")]
    public async Task An_example_finds_the_best_order(string example)
    {
        JsonNode run = await place.JsonAsync("run", Workplace.Example($"{example}/run.json"));

        // Without the spread of the burnt share, 0.95 × order is the demand's quantile at 1 − 5 / (0.95 × 9): order = 53.9.
        Assert.InRange((double)run["solution"]["order"], 50, 58);
        Assert.Equal(0, (int)run["failedCalls"]);
    }

    private static string RunFile(string objective, int budget) => $$"""
        {
          "variables": [{"name": "x", "start": 0.5, "min": -5, "max": 5}],
          "inputs": [{"name": "u", "distribution": "normal", "mean": 0, "sd": 1}],
          "objective": {{objective}},
          "budget": {{budget}}
        }
        """;

    private static string AsFormula(int budget) => Results.Bare(new RunSource(RunFile(Formula, budget), "run.json", "/"), new());

    /// <summary>The id, parent and group of every process that is not just waiting to be reaped.</summary>
    private static string[][] Processes()
    {
        using var ps =
            Process.Start(new ProcessStartInfo("ps", ["-A", "-o", "pid,ppid,pgid,stat"]) { RedirectStandardOutput = true });
        return [.. ps.StandardOutput.ReadToEnd().Split('\n')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(fields => fields is [_, _, _, [not 'Z', ..]])];
    }

    private string[] Lines(string name) => File.Exists(place.PathOf(name)) ? File.ReadAllLines(place.PathOf(name)) : [];

    private string Simulator(string body, int budget)
    {
        place.Write("sim.py", $$"""
            import json, os, subprocess, sys, time
            def reply(value): print(json.dumps({"id": request["id"], "value": value}), flush=True)
            def note(name, text):
                with open(name, "a") as file: file.write(f"{text}\n")
            for n, line in enumerate(sys.stdin, 1):
                request = json.loads(line)
                x, u = request["variables"]["x"], request["inputs"]["u"]
                note("calls", 1)
                {{body.ReplaceLineEndings("\n    ")}}
            """);
        return place.Write("run.json", RunFile("""{"command": ["python3", "sim.py"]}""", budget));
    }
}
