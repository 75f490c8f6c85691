using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>The problems in examples on which other solvers have been measured.</summary>
internal static class ListedProblems
{
    /// <summary>The variance of rosenbrock's X, a normal with sd 0.1 that is cut at five of them.</summary>
    private static readonly double Variance = 0.01 * (1 - (10 * Normal.PDF(0, 1, 5) / (1 - (2 * Normal.CDF(0, 1, -5)))));

    /// <summary>Py-BOBYQA (commit 59cf7c3) on a fixed Sobol sample: median gaps at 1,000, 10,000 and 100,000 calls.</summary>
    public static (Subject Subject, double[] PeerGaps)[] WithPeer =>
    [
        (Example("ex1", Squares), [3.97e-29, 4.66e-29, 2.29e-29]),
        (Example("ex2", Squares), [2.95e-48, 6.33e-48, 3.02e-48]),
        (Example("ex3", Squares), [5.59e-5, 5.69e-7, 1.19e-9]),
        (Portfolio(), [3.39e-5, 4.88e-7]),
        (Example("rosenbrock", RosenbrockGap()), [8.61e-3, 1.9e-4, 2.77e-6]),
        (Example("chain10", t => t.Select((x, i) => (i + 1) * Math.Pow(x - 1 - (i > 0 ? t[i - 1] / 2 : 0), 2)).Sum()),
            [0.101, 1.15e-3, 4.9e-6]),
        (Example("newsvendor", x => NewsvendorProfit(Math.Sqrt(Math.Pow(2, 0.05) - 1)) - NewsvendorProfit(x[0])),
            [1.12e-5, 7.44e-8]),
    ];

    /// <summary>A model of the SimOpt testbed. Its "gap" is the objective itself, from a large fresh sample.</summary>
    public static Subject Model(string name, int calls)
    {
        Subject subject = Example(name, null);
        Problem problem = subject.Read(1000);
        return subject with { Gap = point => Subject.FreshMean(problem, point, calls) };
    }

    private static Subject Example(string name, Func<double[], double> gap) =>
        new(name, File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "examples", $"{name}.json")), gap);

    private static double Squares(double[] point) => point.Sum(x => x * x);

    private static Subject Portfolio()
    {
        Subject subject = Example("portfolio", null);
        Problem problem = subject.Read(1000);
        double best = problem.OptimalValue.Value;
        return subject with { Gap = point => problem.Truth(point) - best };
    }

    private static Func<double[], double> RosenbrockGap()
    {
        static double Value(double a, double b) => (100 * (Math.Pow(b - (a * a), 2) + (Variance * Math.Pow(a, 4))))
            + Math.Pow(a - 1, 2) + (Variance * a * a);
        double best = FindRoots.OfFunction(a => (400 * Variance * a * a * a) + (2 * (a - 1)) + (2 * Variance * a), 0, 1, 1e-14);
        return point => Value(point[0], point[1]) - Value(best, best * best);
    }

    private static double NewsvendorProfit(double order) =>
        (8 * Integrate.GaussLegendre(t => Math.Pow(1 + (t * t), -20), 0, Math.Min(order, 3), 128)) - (4 * order);
}
