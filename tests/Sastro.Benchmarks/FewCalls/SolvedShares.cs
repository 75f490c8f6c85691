using System.Diagnostics;
using System.Globalization;

namespace Sastro.Benchmarks.FewCalls;

/// <summary>The percentage of runs that close all but a thousandth of the start's gap in k(n + 1) calls.</summary>
internal static class SolvedShares
{
    private const string MoreWild = "more-wild.json";
    private const string HeldOut = "held-out.json";
    private static readonly ResidualNoise[] Noises = Enum.GetValues<ResidualNoise>();

    public static Task WithFewCalls(Scoreboard board)
    {
        board.AtLeast("Moré–Wild, k = 25, given the sum", Mean(noise => Ours(MoreWild, 25, false, noise)), 68);
        board.AtLeast("Moré–Wild, k = 25, given the residuals", Mean(noise => Ours(MoreWild, 25, true, noise)), 87);
        Scoreboard.Note("Moré–Wild, k = 25, NLopt's BOBYQA", Mean(noise => Bobyqa(MoreWild, 25, noise)));
        Scoreboard.Note("held out, k = 25, given the sum", Mean(noise => Ours(HeldOut, 25, false, noise)));
        Scoreboard.Note("held out, k = 25, given the residuals", Mean(noise => Ours(HeldOut, 25, true, noise)));
        Scoreboard.Note("held out, k = 25, NLopt's BOBYQA", Mean(noise => Bobyqa(HeldOut, 25, noise)));
        return Task.CompletedTask;
    }

    public static Task WithMoreCalls(Scoreboard board)
    {
        board.AtLeast("Moré–Wild, k = 100, given the sum", Mean(noise => Ours(MoreWild, 100, false, noise)), 87);
        board.AtLeast("Moré–Wild, k = 1,000, given the sum", Mean(noise => Ours(MoreWild, 1000, false, noise)), 94);
        return Task.CompletedTask;
    }

    private static double Mean(Func<ResidualNoise, double> share)
    {
        double[] shares = [.. Noises.Select(share)];
        Console.WriteLine($"    no noise, seeded, unseeded: {string.Join(", ", shares.Select(each => $"{each:F0}"))}");
        return shares.Average();
    }

    private static double Ours(string file, int k, bool givesResiduals, ResidualNoise noise) =>
        (from problem in LeastSquares.Read(file)
         from seed in Enumerable.Range(1, noise == ResidualNoise.None ? 1 : 3)
         select (problem, seed)).AsParallel()
        .Average(run => run.problem.GapLeft(k, givesResiduals, noise, run.seed) <= 1e-3 ? 100 : 0);

    private static double Bobyqa(string file, int k, ResidualNoise noise)
    {
        ProcessStartInfo start = new(
            Environment.GetEnvironmentVariable("SASTRO_PYTHON") ?? "python3", ["bobyqa.py", file, $"{k}", $"{noise}"])
        {
            WorkingDirectory = Path.Combine(AppContext.BaseDirectory, "FewCalls"),
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start);
        return double.TryParse(process.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture, out double share)
            ? share
            : throw new InvalidOperationException("The peer needs NLopt. SASTRO_PYTHON names another Python.");
    }
}
