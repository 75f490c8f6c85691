namespace Sastro.Benchmarks;

/// <summary>The problem on which the use of slots is measured: two variables and a noisy curved valley.</summary>
internal static class Valley
{
    /// <summary>Python reads it too.</summary>
    public const string Formula = "(a*exp(u) - 1)*(a*exp(u) - 1) + 10*(b + v - a*a)*(b + v - a*a)";

    public static string RunFile(string objective) => $$"""
        {
          "variables": [{"name": "a", "start": -1.2, "min": -5, "max": 5}, {"name": "b", "start": 1, "min": -5, "max": 5}],
          "inputs": [
            {"name": "u", "distribution": "normal", "mean": 0, "sd": 0.3},
            {"name": "v", "distribution": "normal", "mean": 0, "sd": 0.1}
          ],
          "objective": {{objective}}
        }
        """;

    /// <summary>How far the true mean at a point is above the least, by the first two moments of exp(u).</summary>
    public static double Gap(double a, double b) =>
        (Math.Exp(0.18) * Math.Pow(a - Math.Exp(0.045 - 0.18), 2)) + (10 * Math.Pow(b - (a * a), 2));
}
