using System.Diagnostics;
using System.Globalization;

namespace Sastro.Benchmarks;

/// <summary>What the line protocol costs beside the simulator itself, in time and in memory.</summary>
internal static class LineProtocol
{
    private const int FewCalls = 2000;
    private const int ManyCalls = 1_000_000;

    private const string Echo = """
        import json, sys
        for line in sys.stdin:
            request = json.loads(line)
            print(json.dumps({"id": request["id"], "value": request["inputs"]["u"]}), flush=True)
        """;

    /// <summary>
    /// Writes so many megabytes in its first call. Its arguments are the stream, the ending of a piece, and that number.
    /// </summary>
    private const string Chatter = """
        import json, sys
        stream, ending, left = getattr(sys, sys.argv[1]), "\n" if sys.argv[2] == "lines" else ".", int(sys.argv[3])
        for line in sys.stdin:
            while left > 0:
                stream.write(("x" * 99 + ending) * 10000)
                left -= 1
            print("\n" + json.dumps({"id": json.loads(line)["id"], "value": 1}), flush=True)
        """;

    public static async Task MeasureSpeedAsync(Scoreboard board)
    {
        using Workplace place = new();
        string file = WriteRun(place, Echo);
        List<(double Piped, double Ours)> rates = [];
        for (int repeat = 0; repeat < 3; repeat++)
        {
            rates.Add(
                (await RateAsync(calls => PipeAsync(place, calls)), await RateAsync(calls => EstimateAsync(place, file, calls))));
        }

        Scoreboard.Note("thousand calls a second, a Python echo fed through a pipe",
            Scoreboard.Median(rates.Select(rate => rate.Piped)) / 1000);
        board.AtLeast(
            "the same script on one slot, over that", Scoreboard.Median(rates.Select(rate => rate.Ours / rate.Piped)), 0.5);
    }

    public static async Task MeasureLogMemoryAsync(Scoreboard board)
    {
        using Workplace place = new();
        double quiet = await PeakAsync("stderr", "lines", "0");
        Scoreboard.Note("peak memory with a quiet simulator, MB", quiet);
        foreach (string stream in (string[])["stderr", "stdout"])
        {
            board.AtMost($"with 1 GB of lines on {stream}, over that", await PeakAsync(stream, "lines", "1000") / quiet, 1.2);
            board.AtMost(
                $"with 1 GB and no newline on {stream}, over that", await PeakAsync(stream, "dots", "1000") / quiet, 1.2);
        }

        async Task<double> PeakAsync(params string[] arguments) =>
            (await Measured.RunAsync(
                place, "estimate", WriteRun(place, Chatter, arguments), "--samples", "100", "--slots", "1")).PeakMegabytes;
    }

    private static string WriteRun(Workplace place, string script, params string[] arguments) => place.Write("run.json", $$"""
        {
          "variables": [{"name": "x", "start": 0.5}],
          "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}],
          "objective": {"command": ["python3", "{{string.Join("\", \"", [place.Write("sim.py", script), .. arguments])}}"]}
        }
        """);

    /// <summary>Calls a second, without start-up.</summary>
    private static async Task<double> RateAsync(Func<int, Task<(long Calls, double Seconds)>> measure)
    {
        (long Calls, double Seconds) few = await measure(FewCalls), many = await measure(ManyCalls);
        return (many.Calls - few.Calls) / (many.Seconds - few.Seconds);
    }

    private static async Task<(long, double)> EstimateAsync(Workplace place, string file, int calls)
    {
        Measured run = await Measured.RunAsync(
            place, "estimate", file, "--samples", calls.ToString(CultureInfo.InvariantCulture), "--slots", "1", "--json");
        return ((long)run.Outcome.Json["calls"], run.Seconds);
    }

    private static async Task<(long, double)> PipeAsync(Workplace place, int calls)
    {
        Random draws = new(1);
        File.WriteAllLines(place.PathOf("requests"), Enumerable.Range(1, calls).Select(id => string.Create(
            CultureInfo.InvariantCulture,
            $$"""{"id": {{id}}, "variables": {"x": 0.5}, "inputs": {"u": {{draws.NextDouble()}}}, "seed": {{draws.Next()}}}""")));
        var clock = Stopwatch.StartNew();
        using var pipe = Process.Start(new ProcessStartInfo("sh", ["-c", "cat requests | python3 sim.py | wc -l"])
        {
            WorkingDirectory = place.Folder,
            RedirectStandardOutput = true,
        });
        long replies = long.Parse(await pipe.StandardOutput.ReadToEndAsync(), CultureInfo.InvariantCulture);
        return (replies, clock.Elapsed.TotalSeconds);
    }
}
