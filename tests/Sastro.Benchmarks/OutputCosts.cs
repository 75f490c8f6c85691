namespace Sastro.Benchmarks;

/// <summary>What statistics, outputs and the record of calls cost.</summary>
internal static class OutputCosts
{
    private const string ReleasedVariable = "SASTRO_RELEASED";

    /// <summary>It spins, since a sleep of a millisecond is far from exact.</summary>
    private const string Millisecond = """
        import json, sys, time
        for line in sys.stdin:
            end, call = time.perf_counter() + 0.001, json.loads(line)
            miss = call["variables"]["x"] - call["inputs"]["u"]
            while time.perf_counter() < end:
                pass
            print(json.dumps({"id": call["id"], "outputs": {"a": miss * miss, "b": miss, "c": 1}}), flush=True)
        """;

    public static async Task AgainstTheReleaseAsync(Scoreboard board)
    {
        if (Environment.GetEnvironmentVariable(ReleasedVariable) is not { } build)
        {
            Console.WriteLine($"  Not measured. Set {ReleasedVariable} to a folder with a published build of commit 3e63e8a.");
            return;
        }

        using Workplace now = new(), released = new() { Build = build };
        string[][] commands =
        [
            ["estimate", Workplace.Example("ex3.json"), "--samples", "400000000"],
            ["run", Workplace.Example("portfolio.json"), "--budget", "100000000"],
            ["run", Workplace.Example("python-simulator/run.json"), "--budget", "200000", "--solver", "sastro-df"],
        ];
        foreach (string[] command in commands)
        {
            double ratio = await RatioAsync(() => Measured.RunAsync(now, command), () => Measured.RunAsync(released, command));
            board.AtMost($"{command[0]} {Path.GetFileName(command[1])}, {command[3]} calls: time over the release's", ratio, 1.1);
        }
    }

    public static async Task OfALargeTailAsync(Scoreboard board)
    {
        using Workplace place = new();
        foreach (string[] command in (string[][])[["run", "--budget"], ["estimate", "--samples"]])
        {
            Measured large = await Measured.RunAsync(place, command[0], Workplace.Example("tail.json"), command[1], "100000000");
            Scoreboard.Note($"{command[0]}: seconds for a CVaR over 1e8 calls", large.Seconds);
            board.AtMost($"{command[0]}: peak memory, MB", large.PeakMegabytes, 1000);
        }
    }

    public static async Task OfTheRecordAsync(Scoreboard board)
    {
        using Workplace place = new();
        place.Write("sim.py", Millisecond);
        Task<Measured> Run(string records) => Measured.RunAsync(place, "run", place.Write("run.json", $$"""
            {"variables": [{"name": "x", "start": 1}], "inputs": [{"name": "u", "distribution": "exponential", "mean": 2}],
             "simulator": {"command": ["python3", "sim.py"], "outputs": ["a", "b", "c"]}, "minimize": "mean(a)",
             "budget": 10000, "record": {{records}}}
            """));
        board.AtMost("a 1 ms simulator: time with the record over that without",
            await RatioAsync(() => Run("true"), () => Run("false")), 1.1);

        List<double> peaks = [];
        foreach (string budget in (string[])["300000", "1200000"])
        {
            await Measured.RunAsync(
                place, "run", Workplace.Example("python-simulator/run.json"), "--budget", budget, "--id", budget);
            peaks.Add((await Measured.RunAsync(place, "calls", budget)).PeakMegabytes);
        }

        board.AtMost("peak memory of `calls` for 1,000,000 rows over that for 300,000", peaks[1] / peaks[0], 1.2);
    }

    private static async Task<double> RatioAsync(Func<Task<Measured>> ours, Func<Task<Measured>> baseline)
    {
        List<double> ratios = [];
        for (int repeat = 0; repeat < 5; repeat++)
        {
            ratios.Add((await ours()).Seconds / (await baseline()).Seconds);
        }

        return Scoreboard.Median(ratios);
    }
}
