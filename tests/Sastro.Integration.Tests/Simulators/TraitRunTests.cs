using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Simulators;

/// <summary><c>deterministic</c> and <c>maxFailedShare</c> under the real <c>sastro</c>, by a program's own count.</summary>
public sealed class TraitRunTests : IDisposable
{
    private const string Deterministic = "\"deterministic\": true";
    private const string Smooth = "(a - 2) ** 2 + (a - b - 3) ** 2 + (b + 1) ** 4";
    private const string Noisy = "(a - 2 - rng.gauss(0, 1)) ** 2 + (b + 1 - rng.gauss(0, 1)) ** 2";

    /// <summary>The first seed that it ever sees fails, in that call and in every later one.</summary>
    private const string FirstSeed = "not os.path.exists('calls') or seed == int(open('calls').readline().split()[2])";
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("sastro-df")]
    public async Task A_deterministic_program_is_called_once_at_each_point_and_its_answer_has_no_interval(string preset)
    {
        string file = Simulator(Smooth, Deterministic, 100);
        Outcome outcome = (await place.RunAsync("run", file, "--id", "a", "--solver", preset)).Expect(0);
        JsonNode run = await place.JsonAsync("result", "a");

        Assert.Equal((int)run["calls"], Calls().Length);
        Assert.Equal(Calls().Length, Calls().DistinctBy(call => (call[0], call[1])).Count());
        (double a, double b) = ((double)run["solution"]["a"], (double)run["solution"]["b"]);
        double truth = Math.Pow(a - 2, 2) + Math.Pow(a - b - 3, 2) + Math.Pow(b + 1, 4);
        Assert.InRange(truth, 0, 0.01);
        Assert.All(["mean", "low", "high"], key => Assert.Equal(truth, (double)run["estimate"][key], 1e-12));
        Assert.Equal(296 - truth, (double)run["gain"]["mean"], 1e-9);
        Assert.Contains("from the one call at this point", outcome.Output);
        Assert.DoesNotContain("interval", outcome.Output);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData(", \"retries\": 1", 2)]
    public async Task A_point_where_a_deterministic_program_fails_is_tried_again_only_if_asked(string retries, int tries)
    {
        JsonNode run = await place.JsonAsync("run", Simulator(Smooth, Deterministic + retries, 100, fails: "a > 1"));

        Assert.InRange((double)run["solution"]["a"], 0.5, 1);
        Assert.Equal(tries, Calls().Where(call => call[3] == "True").CountBy(call => (call[0], call[1])).Max(each => each.Value));
    }

    [Fact]
    public async Task A_program_without_noise_is_noticed_unasked()
    {
        await place.JsonAsync("run", Simulator(Smooth, "\"retries\": 2", 100));
        Assert.InRange(Calls().Length, 20, 1.2 * Calls().DistinctBy(call => (call[0], call[1])).Count());
    }

    [Theory]
    [InlineData(Smooth, 0)]
    [InlineData(Noisy, 1)]
    public async Task Check_warns_of_noise_in_a_program_that_is_declared_to_have_none(string value, int warnings)
    {
        JsonArray given = (await place.JsonAsync("check", Simulator(value, Deterministic, 100)))["warnings"].AsArray();
        Assert.Equal(warnings, given.Count);
        Assert.All(given, warning => Assert.Contains("Remove \"deterministic\"", (string)warning));
    }

    [Fact]
    public async Task Seeds_that_always_fail_are_left_out_and_counted_whatever_the_slots()
    {
        string file = Simulator(Noisy, "\"retries\": 1", 4000, fails: "seed % 40 == 0");
        JsonNode run = await place.JsonAsync("run", file, "--slots", "1");

        Assert.Equal(2, (double)run["solution"]["a"], 0.3);
        Assert.Equal(-1, (double)run["solution"]["b"], 0.3);
        Assert.Equal(2, (double)run["estimate"]["mean"], 0.6);
        Assert.Equal(((int)run["calls"], (int)run["failedCalls"]), (Calls().Length, Calls().Count(call => call[3] == "True")));
        Assert.Matches(
            @"^[1-9]\d* draw\(s\) kept failing .* the estimates are of the calls that succeed.*did not converge",
            (string)run["warnings"][0]);
        Assert.Equal(Results.Essence(run), Results.Essence(await place.JsonAsync("run", file, "--slots", "3")));
    }

    [Theory]
    [InlineData("0", 1)]
    [InlineData("0.05", 1)]
    [InlineData("0.4", 0)]
    public async Task A_point_fails_once_more_than_the_share_of_its_draws_do(string share, int exitCode)
    {
        string file = Simulator("rng.gauss(7, 1)", $"\"retries\": 0, \"maxFailedShare\": {share}", 100, fails: "seed % 5 == 0");
        JsonNode answer = (await place.RunAsync("estimate", file, "--samples", "400", "--json")).Expect(exitCode).Json;

        Assert.Contains("did not converge", (string)(exitCode == 0 ? answer["warnings"][0] : answer["error"]));
        if (exitCode == 0)
        {
            Assert.Equal(7, (double)answer["mean"], 0.25);
            Assert.StartsWith($"{Calls().Count(call => call[3] == "True")} draw(s)", (string)answer["warnings"][0]);
        }
    }

    [Theory]
    [InlineData("check", "0.1", 0)]
    [InlineData("check", "0", 1)]
    [InlineData("run", "0.1", 0)]
    [InlineData("run", "0", 1)]
    public async Task One_bad_seed_at_the_start_is_a_failure_only_if_none_may_be_left_out(string command, string share, int code)
    {
        string file = Simulator(Noisy, $"\"maxFailedShare\": {share}", 600, fails: FirstSeed);
        Outcome outcome = (await place.RunAsync(command, file, "--slots", "1")).Expect(code);
        Assert.Contains("did not converge", outcome.Output + outcome.Error);
    }

    [Fact]
    public async Task Check_gives_a_tenth_of_loose_bounds_as_the_first_step_only_where_it_is()
    {
        string file = place.Write("run.json", """
            {"variables": [{"name": "x", "start": 1, "min": -1e20, "max": 1e20}], "objective": {"formula": "(x - 3)^2"}}
            """);
        Assert.DoesNotMatch(@"2e\+19|warning", (await place.RunAsync("check", file)).Expect(0).Output);
        Assert.Matches(@"(?s)2e\+19.*warning", (await place.RunAsync("check", file, "--solver", "tro-df")).Expect(0).Output);
        Assert.Equal(3, (double)(await place.JsonAsync("run", file))["solution"]["x"], 1e-6);
    }

    /// <summary>For each call: a, b, the seed, and whether it failed.</summary>
    private string[][] Calls() => [.. File.ReadLines(place.PathOf("calls")).Select(line => line.Split(' '))];

    private string Simulator(string value, string keys, int budget, string fails = "False")
    {
        place.Write("sim.py", $$"""
            import json, os, random, sys
            for line in sys.stdin:
                request = json.loads(line)
                a, b, seed = request["variables"]["a"], request["variables"]["b"], request["seed"]
                rng = random.Random(seed)
                failed = {{fails}}
                with open("calls", "a") as file: file.write(f"{a} {b} {seed} {failed}\n")
                reply = {"error": "did not converge"} if failed else {"value": {{value}}}
                print(json.dumps({"id": request["id"], **reply}), flush=True)
            """);
        return place.Write("run.json", $$"""
            {
              "variables": [{"name": "a", "start": 0, "min": -5, "max": 5}, {"name": "b", "start": 3, "min": -5, "max": 5}],
              "objective": {"command": ["python3", "sim.py"], {{keys}} },
              "budget": {{budget}}
            }
            """);
    }
}
