using System.Diagnostics;
using System.Globalization;

namespace Sastro.Benchmarks;

/// <summary>What cheap simulators and large problems cost.</summary>
internal static class Throughput
{
    private const int Calls = 1 << 25;
    private const int Repeats = 15;

    /// <summary>The same work as `estimate` on ex3, in chunks that stay in the cache, which is NumPy's fastest way.</summary>
    private const string NumPy = """
        import sys, time
        import numpy as np
        from scipy.special import ndtr, ndtri
        calls, per_stratum, chunk = int(sys.argv[1]), 32, 512
        strata, low, random = calls // per_stratum, ndtr(-5.0), np.random.default_rng(1)
        mean = variance = 0.0
        began = time.perf_counter()
        for first in range(0, strata, chunk):
            u = (np.arange(first, first + chunk)[:, None] + random.random((chunk, per_stratum))) / strata
            x = ndtri(low + u * (1 - 2 * low))
            f = (x - 2.0) ** 2 + (x - 2.0) ** 2
            mean += f.mean(axis=1).sum()
            variance += f.var(axis=1, ddof=1).sum()
        assert abs(mean / strata - 10) < 1e-3 and variance > 0
        print(time.perf_counter() - began)
        """;

    public static async Task AgainstNumPyAsync(Scoreboard board)
    {
        using Workplace place = new();
        async Task<double> Estimate(int calls) =>
            (await Measured.RunAsync(place, "estimate", Workplace.Example("ex3.json"), "--samples", $"{calls}")).Seconds;
        List<(double Idle, double Busy, double NumPy)> times = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            times.Add((await Estimate(16), await Estimate(Calls), await NumPySecondsAsync()));
        }

        double ours = Scoreboard.Median(times.Select(time => time.Busy)) - Scoreboard.Median(times.Select(time => time.Idle));
        double theirs = Scoreboard.Median(times.Select(time => time.NumPy));
        Scoreboard.Note("million calls a second, NumPy", Calls / theirs / 1e6);
        Scoreboard.Note("million calls a second, through the grains", Calls / ours / 1e6);
        board.AtLeast("ours over NumPy's", theirs / ours, 2.5);
    }

    public static async Task WithTenTimesTheBudgetAsync(Scoreboard board)
    {
        using Workplace place = new();
        foreach (string name in (string[])["ex3", "portfolio"])
        {
            Measured small = await Measured.RunAsync(place, "run", Workplace.Example($"{name}.json"), "--budget", "10000000");
            Measured large = await Measured.RunAsync(place, "run", Workplace.Example($"{name}.json"), "--budget", "100000000");
            Scoreboard.Note($"{name}: seconds for 1e8 calls", large.Seconds);
            board.AtMost($"{name}: time for 1e8 calls over that for 1e7", large.Seconds / small.Seconds, 11);
            board.AtMost($"{name}: peak memory, MB", large.PeakMegabytes, 1000);
        }
    }

    private static async Task<double> NumPySecondsAsync()
    {
        string python = Environment.GetEnvironmentVariable("SASTRO_PYTHON") ?? "python3";
        using var process =
            Process.Start(new ProcessStartInfo(python, ["-c", NumPy, $"{Calls}"]) { RedirectStandardOutput = true });
        return double.TryParse(await process.StandardOutput.ReadToEndAsync(), CultureInfo.InvariantCulture, out double seconds)
            ? seconds
            : throw new InvalidOperationException("The baseline needs NumPy and SciPy. SASTRO_PYTHON names another Python.");
    }
}
