using System.Globalization;
using System.Text.Json.Nodes;

namespace Sastro.Benchmarks;

/// <summary>How busy one run of 2,000 calls keeps 64 real processes, by the simulators' own clocks.</summary>
internal static class FillingSlots
{
    private const int Slots = 64;

    // It imports little and only sleeps, since 64 of it start at once.
    private const string Simulator = $$"""
        import json, random, sys, time
        from math import exp
        spread, log = float(sys.argv[1]), open("times", "a", buffering=1)
        for line in sys.stdin:
            began, call = time.time(), json.loads(line)
            time.sleep(0.5 * exp(random.gauss(0, spread)))
            a, b, u, v = call["variables"]["a"], call["variables"]["b"], call["inputs"]["u"], call["inputs"]["v"]
            value = {{Valley.Formula}}
            log.write("%r %r\n" % (began, time.time()))
            print(json.dumps({"id": call["id"], "value": value}), flush=True)
        """;

    public static async Task MeasureAsync(Scoreboard board)
    {
        board.AtLeast("64 slots busy with calls of 0.5 s, %", await RunAsync("0"), 80);
        board.AtLeast("with that times a lognormal of σ = 0.5, %", await RunAsync("0.5"), 50);
    }

    private static async Task<double> RunAsync(string spread)
    {
        using Workplace place = new();
        place.Write("sim.py", Simulator);
        string file = place.Write(
            "run.json", Valley.RunFile($$"""{"command": [{{SleepyCluster.Python.Value}}, "-S", "sim.py", "{{spread}}"]}"""));
        JsonNode result = await place.JsonAsync("run", file, "--budget", "2000", "--parallel", $"{Slots}", "--slots", $"{Slots}");
        double[][] calls =
        [
            .. File.ReadLines(place.PathOf("times"))
                .Select(line => line.Split(' ').Select(time => double.Parse(time, CultureInfo.InvariantCulture)).ToArray()),
        ];
        double span = calls.Max(call => call[1]) - calls.Min(call => call[0]);
        Scoreboard.Note($"seconds for {calls.Length:N0} calls in {result["rounds"]} rounds", span);
        Scoreboard.Note("the result's own busy share, %", 100 * (double)result["busy"]);
        return 100 * calls.Sum(call => call[1] - call[0]) / Slots / span;
    }
}
