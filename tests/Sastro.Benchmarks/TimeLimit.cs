using System.Text.Json.Nodes;

namespace Sastro.Benchmarks;

/// <summary>A run with a time limit beside one whose budget is the calls that it made, with the real program.</summary>
internal static class TimeLimit
{
    private const string Simulator = """
        import json, random, sys, time
        for line in sys.stdin:
            call = json.loads(line)
            time.sleep(0.005)
            rng, (a, b) = random.Random(call["seed"]), call["variables"].values()
            value = (a - rng.expovariate(1)) ** 2 + (b - a * a - rng.gauss(0, 1)) ** 2
            print(json.dumps({"id": call["id"], "value": value}), flush=True)
        """;

    public static async Task MeasureAsync(Scoreboard board)
    {
        using Workplace place = new();
        await File.WriteAllTextAsync(place.PathOf("sim.py"), Simulator);
        await File.WriteAllTextAsync(place.PathOf("run.json"), """
            {"variables": [{"name": "a", "start": -1}, {"name": "b", "start": 3}],
              "objective": {"command": ["python3", "sim.py"]}}
            """);
        (List<double> seconds, List<double> timed, List<double> planned) = ([], [], []);
        foreach (string seed in (string[])["1", "2", "3"])
        {
            string[] run = ["run", "run.json", "--json", "--slots", "8", "--seed", seed];
            Measured limited = await Measured.RunAsync(place, [.. run, "--budget", "1e9", "--max-time", "20s"]);
            JsonNode result = limited.Outcome.Json;
            seconds.Add(result["estimate"] is null || (string)result["stopReason"] != "time" ? double.PositiveInfinity
                : limited.Seconds);
            timed.Add(Gap(result));
            planned.Add(Gap((await Measured.RunAsync(place, [.. run, "--budget", $"{result["calls"]}"])).Outcome.Json));
        }

        board.AtMost("seconds to end with an estimate under --max-time 20s, the most of 3", seconds.Max(), 25);
        Scoreboard.Note("the mean gap, from 8 at the start", timed.Average());
        Scoreboard.Note("the same with those calls as the budget", planned.Average());
    }

    private static double Gap(JsonNode result)
    {
        (double a, double b) = ((double)result["solution"]["a"], (double)result["solution"]["b"]);
        return Math.Pow(a - 1, 2) + Math.Pow(b - (a * a), 2);
    }
}
