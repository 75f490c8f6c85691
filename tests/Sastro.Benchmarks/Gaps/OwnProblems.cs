using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Sastro.Benchmarks.Gaps;

/// <summary>Problems with closed forms that guard against a solver fitted to the listed ones. No start is on a grid.</summary>
internal static class OwnProblems
{
    public static Subject[] All => [Skewed(), BadlyScaled(), Kinks(), Jumps(), Valley(), OnBounds(), ManyInputs(), Crowd(60)];

    /// <summary>Exponential in both variables, with gamma noise: E e^(tX) = (1 − t/2)⁻².</summary>
    private static Subject Skewed()
    {
        static double Value(double s, double t) => Math.Pow(1 + (s / 2), -2) + (0.25 * s) + Math.Exp(t) - (2 * t);
        return Make(
            "skewed",
            ["""{"name": "a", "start": 0.37, "min": 0, "max": 7.3}""", """{"name": "b", "start": 2.21, "min": 0, "max": 4.1}"""],
            ["""{"name": "X", "distribution": "gamma", "shape": 2, "scale": 0.5}""",
             """{"name": "Y", "distribution": "lognormal", "mu": -0.32, "sigma": 0.8}"""],
            "exp(-(a + b)*X) + 0.25*(a + b) + exp(a - b)*Y - 2*(a - b)",
            x => Value(x[0] + x[1], x[0] - x[1]) - Value(2 * (Math.Cbrt(4) - 1), Math.Log(2)));
    }

    /// <summary>Six coupled variables whose sizes span 10⁵ and whose weights span 10⁴, all started at zero with no bounds.</summary>
    private static Subject BadlyScaled()
    {
        static double Size(int i) => Math.Pow(10, (i * 5 % 6) - 3);
        static double Weight(int i) => Math.Pow(10, (0.8 * i) - 2);
        return Make(
            "badly-scaled",
            Each(6, i => $$"""{"name": "x{{i}}", "start": 0}"""),
            Each(2, i => $$"""{"name": "X{{i}}", "distribution": "exponential", "mean": 1}"""),
            Sum(6, i => $"{Weight(i)}*(x{i}/{Size(i)} + 0.7*x{(i + 1) % 6}/{Size((i + 1) % 6)} - X{i % 2})^2"),
            x => x.Select((v, i) => Weight(i)
                * Math.Pow((v / Size(i)) + (0.7 * x[(i + 1) % 6] / Size((i + 1) % 6)) - 1, 2)).Sum());
    }

    /// <summary>Four stocks, each serving two exponential demands: E|t − X| = t − 1 + 2e⁻ᵗ.</summary>
    private static Subject Kinks()
    {
        static double Loss(double t) => (t < 0 ? 1 - t : t - 1 + (2 * Math.Exp(-t))) - Math.Log(2);
        return Make(
            "kinks",
            Each(4, i => $$"""{"name": "x{{i}}", "start": {{1.13 + (0.61 * i)}}, "min": 0}"""),
            Each(4, i => $$"""{"name": "X{{i}}", "distribution": "exponential", "mean": 1}"""),
            Sum(4, i => $"{i + 1}*abs(x{i} + 0.4*x{(i + 1) % 4} - X{i})"),
            x => x.Select((v, i) => (i + 1) * Loss(v + (0.4 * x[(i + 1) % 4]))).Sum());
    }

    /// <summary>Two prices, paid only by a buyer who values the good more: F jumps in both.</summary>
    private static Subject Jumps()
    {
        static double Revenue(double price, double scale) => price * Math.Exp(-Math.Pow(price / scale, 2));
        return Make(
            "jumps",
            ["""{"name": "p", "start": 3.3, "min": 0, "max": 47}""", """{"name": "r", "start": 41.7, "min": 0, "max": 90}"""],
            ["""{"name": "V", "distribution": "weibull", "shape": 2, "scale": 20}""",
             """{"name": "W", "distribution": "weibull", "shape": 2, "scale": 30}"""],
            "-p*(V > p) - r*(W > r)",
            x => Revenue(50 / Math.Sqrt(2), 50) - Revenue(x[0], 20) - Revenue(x[1], 30));
    }

    /// <summary>Rosenbrock's valley in five variables, times lognormal noise, plus a skewed tilt with mean zero.</summary>
    private static Subject Valley() => Make(
        "valley",
        Each(5, i => $$"""{"name": "x{{i}}", "start": {{0.23 - (0.17 * i)}}, "min": -2.3, "max": 3.1}"""),
        ["""{"name": "Y", "distribution": "lognormal", "mu": -0.125, "sigma": 0.5}""",
         """{"name": "X", "distribution": "exponential", "mean": 1}"""],
        $"Y*({Sum(4, i => $"20*(x{i + 1} - x{i}^2)^2 + (x{i} - 1)^2")}) + 0.3*(X - 1)*(x0 - x3)",
        x => Enumerable.Range(0, 4).Sum(i => (20 * Math.Pow(x[i + 1] - (x[i] * x[i]), 2)) + Math.Pow(x[i] - 1, 2)));

    /// <summary>The optimum, (0, 1, 2), has two of its three variables on a bound.</summary>
    private static Subject OnBounds() => Make(
        "on-bounds",
        ["""{"name": "a", "start": 1.7, "min": 0, "max": 3}""", """{"name": "b", "start": 2.9, "min": 0, "max": 3}""",
         """{"name": "c", "start": 0.3, "min": -1, "max": 2}"""],
        ["""{"name": "X", "distribution": "lognormal", "mu": -0.18, "sigma": 0.6}"""],
        "(a + b - X)^2 + 0.5*a*X + exp(-c)*X + 0.2*(b - 1)^4",
        x => Math.Pow(x[0] + x[1] - 1, 2) + (0.5 * x[0]) + Math.Exp(-x[2]) - Math.Exp(-2) + (0.2 * Math.Pow(x[1] - 1, 4)));

    /// <summary>A capacity for the sum of 80 exponential demands, which is gamma.</summary>
    private static Subject ManyInputs()
    {
        static double Cost(double x) => x + (5 * ((80 * (1 - Gamma.CDF(81, 1, x))) - (x * (1 - Gamma.CDF(80, 1, x)))));
        double best = Cost(FindRoots.OfFunction(x => Gamma.CDF(80, 1, x) - 0.8, 60, 120, 1e-10));
        return Make(
            "many-inputs",
            ["""{"name": "x", "start": 131.3, "min": 0}"""],
            Each(80, i => $$"""{"name": "X{{i}}", "distribution": "exponential", "mean": 1}"""),
            $"x + 5*max({Sum(80, i => $"X{i}")} - x, 0)",
            x => Cost(x[0]) - best);
    }

    /// <summary>Weakly coupled variables. Sixty are past the dense model.</summary>
    public static Subject Crowd(int count) => Make(
        "crowd",
        Each(count, i => $$"""{"name": "x{{i}}", "start": {{Math.Sin(i)}}, "min": -4, "max": 5}"""),
        Each(5, i => $$"""{"name": "X{{i}}", "distribution": "gamma", "shape": 4, "scale": 0.25}"""),
        Sum(count, i => $"{1 + (i % 7)}*(x{i} - 0.3*x{(i + 1) % count} - X{i % 5})^2"),
        x => x.Select((v, i) => (1 + (i % 7)) * Math.Pow(v - (0.3 * x[(i + 1) % count]) - 1, 2)).Sum());

    private static string[] Each(int count, Func<int, string> entry) => [.. Enumerable.Range(0, count).Select(entry)];

    private static string Sum(int count, Func<int, string> term) => string.Join(" + ", Each(count, term));

    private static Subject Make(
        string name, string[] variables, string[] inputs, string formula, Func<double[], double> gap) => new(
        name,
        $$$"""
        {"variables": [{{{string.Join(",", variables)}}}], "inputs": [{{{string.Join(",", inputs)}}}],
         "objective": {"formula": "{{{formula}}}"}}
        """,
        gap);
}
