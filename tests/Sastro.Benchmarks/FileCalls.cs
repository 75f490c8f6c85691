using System.Diagnostics;

namespace Sastro.Benchmarks;

/// <summary>The <c>files</c> protocol: what a call costs, and what a large log costs.</summary>
internal static class FileCalls
{
    private const int Calls = 500;

    /// <summary>The loop runs the same program on a deck that is ready. Two sizes of run take Sastro's start-up out.</summary>
    public static async Task AgainstAShellLoopAsync(Scoreboard board)
    {
        using Workplace place = new();
        string file = Workplace.Example("filter/filter.json");
        place.Write("filter.cir", (string)(await place.JsonAsync("check", file))["files"]["filter.cir"]);
        List<(double Loop, double Own)> rounds = [];
        for (int round = 0; round < 3; round++)
        {
            var clock = Stopwatch.StartNew();
            string loop = $"for i in $(seq {Calls}); do ngspice -b filter.cir >out.txt 2>&1 || exit 1; done";
            using var shell = Process.Start(new ProcessStartInfo("sh", ["-c", loop]) { WorkingDirectory = place.Folder });
            await shell.WaitForExitAsync();
            double seconds =
                shell.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException("ngspice failed.");
            ((double few, double fewCalls), (double many, double manyCalls)) =
                (await EstimateAsync(16), await EstimateAsync(Calls + 16));
            rounds.Add((seconds / Calls, (many - few) / (manyCalls - fewCalls)));
        }

        Scoreboard.Note(
            "milliseconds a call of ngspice in a shell loop", 1000 * Scoreboard.Median(rounds.Select(each => each.Loop)));
        board.AtMost("a call through files, over that", Scoreboard.Median(rounds.Select(each => each.Own / each.Loop)), 1.5);

        async Task<(double, double)> EstimateAsync(int samples)
        {
            Measured run = await Measured.RunAsync(place, "estimate", file, "--samples", $"{samples}", "--slots", "1", "--json");
            return (run.Seconds, (double)run.Outcome.Json["calls"]);
        }
    }

    public static async Task WithALargeLogAsync(Scoreboard board)
    {
        using Workplace place = new();
        Measured small = await CheckAsync("1M");
        Measured large = await CheckAsync("1G");
        Scoreboard.Note("peak megabytes with a log of 1 MB", small.PeakMegabytes);
        Scoreboard.Note("seconds to write and read a log of 1 GB", (double)large.Outcome.Json["secondsPerCall"]);
        board.AtMost("the peak with a log of 1 GB, over that", large.PeakMegabytes / small.PeakMegabytes, 1.5);

        Task<Measured> CheckAsync(string size)
        {
            place.Write(
                "sim.sh",
                $"yes 'step 12345: residual = 1.25e-07' | head -c {size} >log; echo \" cost = $1\" >>log; sleep 0.1");
            place.Write("run.json", """
                {"variables": [{"name": "x", "start": 1}], "objective": {"command": ["sh", "sim.sh", "{x}"], "protocol": "files",
                 "outputs": {"value": {"file": "log", "after": "cost ="}, "again": {"file": "log", "pattern": "cost = (\\S+)"}}}}
                """);
            return Measured.RunAsync(place, "check", "run.json", "--json");
        }
    }
}
