using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Sastro.Core.Tests.Support;

/// <summary>The problems of Amici, Shashaani and Jain, written apart from the built-ins, each with its true gap.</summary>
internal sealed record PaperProblem(Objective Objective, Func<double[], double> Gap, double Start)
{
    private const double PortfolioOptimum = 0.9493673238;
    private static readonly double CutTail = Normal.CDF(0, 1, -5);

    public static PaperProblem Named(string name) => name switch
    {
        "ex1" => new((x, draw) => Norm(x) + (2 * Cut(draw)), Norm, 2),
        "ex2" => new((x, draw) => Norm(x) * (1 + Cut(draw)), Norm, 2),
        "ex3" => new((x, draw) => Distance(x, Cut(draw)), Norm, 2),
        "portfolio" => new((x, draw) => Disutility(x, draw.Z), x => ExpectedDisutility(x) - PortfolioOptimum, 0),
        "portfolio from 1" => Named("portfolio") with { Start = 1 },
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>The trapezoid rule over ten standard deviations either way.</summary>
    public static double ExpectedDisutility(double[] x) =>
        Enumerable.Range(-2000, 4001).Sum(i => Disutility(x, i / 200.0) * Normal.PDF(0, 1, i / 200.0)) / 200;

    public double MedianGap(string preset, long budget) => Enumerable.Range(1, 20)
        .Select(seed => Runs.Plan(preset, Runs.Box(Start, Start)) with { Seed = seed, Budget = budget })
        .Select(plan => Gap(plan.Solve(Objective).Point()))
        .Median();

    private static double Norm(double[] x) => Distance(x, 0);

    private static double Distance(double[] x, double to) => ((x[0] - to) * (x[0] - to)) + ((x[1] - to) * (x[1] - to));

    private static double Cut(Draw draw) => Normal.InvCDF(0, 1, CutTail + (draw.U[0] * (1 - (2 * CutTail))));

    private static double Disutility(double[] x, double z)
    {
        double spot = Math.Exp(0.05 + (0.4 * z));
        double put = BlackScholes(-1, spot, 0.96, 0.00393031) - 0.1351145;
        double call = BlackScholes(1, spot, 1.07, 0.00392415) - 0.1321400;
        return Math.Exp(-0.8 * ((x[0] * put) + (x[1] * call) + spot - 1));
    }

    private static double BlackScholes(int side, double spot, double strike, double years)
    {
        double discounted = strike * Math.Exp(-0.002 * years);
        double spread = 0.4 * Math.Sqrt(years);
        double d = (Math.Log(spot / discounted) / spread) + (spread / 2);
        return side * ((spot * Normal.CDF(0, 1, side * d)) - (discounted * Normal.CDF(0, 1, side * (d - spread))));
    }
}
