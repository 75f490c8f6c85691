using System.Numerics;
using MathNet.Numerics.Distributions;

namespace Sastro.Benchmarks.Gaps;

/// <summary>
/// The example's filter, solved in ngspice and scored by the circuit's closed form. Good answers lie within 0.005 of a limit on a
/// probability, which takes more draws to judge than ngspice can make in a benchmark.
/// </summary>
internal static class Filter
{
    private const int Draws = 200_000;
    private static readonly double[] Tolerances = [0.0033, 0.0033, 0.033, 0.033];
    private static readonly double[] Hertz = [.. Enumerable.Range(0, 321).Select(k => Math.Pow(10, (k / 40.0) - 1))];

    public static Task InNgspice(Scoreboard board)
    {
        var judge = Judge.Of("examples/filter/filter.json", 64);
        double[][] answers =
            [.. judge.Solve(10, plan => plan with { Validation = judge.Problem.Plan.Validation }).Select(end => end.Incumbent)];
        (double Stop, bool IsAllowed)[] scores = [.. answers.AsParallel().AsOrdered().Select(Score)];
        foreach ((int index, (double[] parts, (double stop, bool isAllowed))) in answers.Zip(scores).Index())
        {
            string point = string.Join(' ', parts.Select(value => $"{value:G4}"));
            Scoreboard.Note($"seed {index + 1}: {point}, {(isAllowed ? "allowed" : "not allowed")}", stop);
        }

        board.AtMost("the closed form's largest difference from ngspice, dB",
            answers.Zip(scores).Max(each => Math.Abs(judge.Aim(each.First) - each.Second.Stop)), 0.02);
        board.AtLeast("allowed and under -41 dB, of 10", scores.Count(score => score is { IsAllowed: true, Stop: < -41 }), 8);
        return Task.CompletedTask;
    }

    private static (double Stop, bool IsAllowed) Score(double[] parts)
    {
        Random random = new(1);
        (double Stop, double Peak, double Corner, double Load)[] builds = [.. Enumerable.Range(0, Draws)
            .Select(_ => Sweep([.. parts.Zip(Tolerances, (part, sd) => part * Normal.Sample(random, 1, sd))]))];
        return (builds.Average(build => build.Stop),
            builds.Count(build => build.Peak <= 0.5) >= 0.95 * Draws
            && builds.Count(build => build.Corner >= 1000) >= 0.95 * Draws
            && builds.Average(build => build.Load) >= 10_000);
    }

    /// <summary>The deck's four measurements, on its grid of frequencies, from the node equations.</summary>
    private static (double Stop, double Peak, double Corner, double Load) Sweep(double[] parts)
    {
        (double r1, double r2, double c1, double c2) = (parts[0], parts[1], parts[2], parts[3]);
        (double[] decibels, double load) = (new double[Hertz.Length], double.PositiveInfinity);
        for (int k = 0; k < Hertz.Length; k++)
        {
            Complex s = new(0, 2 * Math.PI * Hertz[k]);
            (Complex amplifier, Complex bOverA) = (1 / (1e-5 + (s * 159e-9)), 1 / (1 + (s * r2 * c2)));
            Complex outOverA = ((bOverA * amplifier) + (100 * s * c1)) / (1 + amplifier + (100 * s * c1));
            Complex a = 1 / (1 + (r1 * (((1 - bOverA) / r2) + ((1 - outOverA) * s * c1))));
            (decibels[k], load) = (20 * Math.Log10((outOverA * a).Magnitude), Math.Min(load, r1 / (1 - a).Magnitude));
        }

        int below = Array.FindIndex(decibels, gain => gain < -3);
        double corner = below < 1 ? double.NaN : double.Lerp(
            Hertz[below - 1], Hertz[below], (-3 - decibels[below - 1]) / (decibels[below] - decibels[below - 1]));
        return (decibels[200], decibels.Max(), corner, load);
    }
}
