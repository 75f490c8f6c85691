using MathNet.Numerics.Distributions;
using Sastro.Core.Results;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests.Aims;

public class StatisticTests(ITestOutputHelper output)
{
    private const string Gaussian = "'distribution': 'normal', 'mean': 3, 'sd': 2";
    private const string Skewed = "'distribution': 'exponential', 'mean': 2";
    private const string Wild = "'distribution': 'lognormal', 'mu': 0, 'sigma': 1";

    public static TheoryData<string, string, double> Truths
    {
        get
        {
            double z = Normal.InvCDF(0, 1, 0.9);
            (double tail, double edge) = (3 + (2 * Normal.PDF(0, 1, z) / 0.1), 2 * Math.Log(10));
            return new()
            {
                { Gaussian, "mean(y)", 3 }, { Gaussian, "prob(y > 5)", Normal.CDF(0, 1, -1) }, { Gaussian, "sd(y)", 2 },
                { Gaussian, "variance(y)", 4 }, { Gaussian, "quantile(y, 0.9)", 3 + (2 * z) }, { Gaussian, "cvar(y, 0.9)", tail },
                { Gaussian, "mean(y) + 0.5*cvar(y, 0.9)", 3 + (tail / 2) }, { Gaussian, "mean(y*y)/mean(y)", 13.0 / 3 },
                { Skewed, "mean(y)", 2 }, { Skewed, "prob(y > 6)", Math.Exp(-3) }, { Skewed, "sd(y)", 2 },
                { Skewed, "variance(y)", 4 }, { Skewed, "quantile(y, 0.9)", edge }, { Skewed, "cvar(y, 0.9)", edge + 2 },
                { Skewed, "quantile(y, 0.05)", -2 * Math.Log(0.95) }, { Skewed, "cvar(y, 0.95)", 2 * Math.Log(20 * Math.E) },
                { Skewed, "mean(y) + 2*sd(y)", 6 }, { Skewed, "quantile(y, 0.9) - quantile(y, 0.5)", 2 * Math.Log(5) },
                { Skewed, "x/mean(y)", 0.5 },
            };
        }
    }

    [Theory]
    [MemberData(nameof(Truths))]
    public void A_large_sample_meets_the_closed_form(string noise, string aim, double truth)
    {
        Estimate estimate = Solve(Read(noise, aim, 400_000), 1).Estimate;
        Assert.Equal(truth, estimate.Mean, 4 * estimate.StandardError);
        Assert.InRange(estimate.High - estimate.Low, 0, 0.04 * truth);
    }

    [Theory]
    [MemberData(nameof(Truths))]
    public void The_interval_of_500_calls_covers_95_times_in_100(string noise, string aim, double truth)
    {
        (double covered, double warned) = Coverage(noise, aim, truth);
        Assert.InRange(covered, 0.93, 0.97);
        Assert.InRange(warned, 0, 0.2);
    }

    [Theory]
    [InlineData(Wild, "variance(y)", 4.670774270471604)]
    [InlineData(Wild, "sd(y)", 2.1611974158950877)]
    [InlineData(Wild, "cvar(y, 0.95)", 8.557226866796714)]
    [InlineData(Wild, "cvar(y, 0.9)", 6.415894817745)]
    [InlineData(Wild, "mean(y) + sd(y)", 3.809918686595216)]
    [InlineData(Gaussian, "cvar(y, 0.99)", 8.330428440691616)]
    [InlineData(Gaussian, "quantile(y, 0.999)", 9.180464612335626)]
    public void Where_it_cannot_the_result_warns(string noise, string aim, double truth)
    {
        (double covered, double warned) = Coverage(noise, aim, truth);
        Assert.True(covered >= 0.93 || warned >= 0.9);
    }

    [Fact]
    public void An_event_that_never_comes_still_has_an_interval()
    {
        Assert.InRange(Solve(Read(Gaussian, "prob(y > 99)", 500), 1).Estimate.High, 0.005, 0.01);
        Assert.InRange(Solve(Read(Gaussian, "mean(0*y) + 100*prob(y > 99)", 500), 1).Estimate.High, 0.5, 1);
    }

    [Fact]
    public void The_gain_covers_the_true_improvement_and_sharing_draws_narrows_it()
    {
        Problem problem = Files.Parse(
            $"'variables': [{{'name': 'x', 'start': 1, 'min': 0, 'max': 2}}], 'inputs': [{{'name': 'y', {Skewed}}}],"
            + "'maximize': 'mean(x + 0.1*x*y) - cvar(y, 0.8)', 'budget': 700, 'validation': 500");
        RunResult[] results = [.. Enumerable.Range(1, 300).Select(seed => Solve(problem, seed))];
        Assert.InRange(
            results.Count(run => 1.2 * (run.Solution["x"] - 1) is var gain && run.Gain.Low <= gain && gain <= run.Gain.High), 275,
                296);
        Assert.All(results, run => Assert.InRange(run.Gain.High - run.Gain.Low, 0, (run.Estimate.High - run.Estimate.Low) / 4));
    }

    internal static RunResult Solve(Problem problem, long seed)
    {
        SearchPlan plan = problem.Plan with { Seed = seed };
        return ResultBuilder.Build("id", "name", new(plan), InProcessDriver.Run(plan, problem.CreateEvaluator).State, null, []);
    }

    private static Problem Read(string noise, string aim, int calls) => Files.Parse(
        $"'variables': [{{'name': 'x', 'min': 1, 'max': 1}}], 'inputs': [{{'name': 'y', {noise}}}], 'minimize': '{aim}',"
        + $"'budget': {calls + 1}, 'validation': {calls}");

    private (double Covered, double Warned) Coverage(string noise, string aim, double truth)
    {
        Problem problem = Read(noise, aim, 500);
        RunResult[] results = [.. Enumerable.Range(1, 1000).Select(seed => Solve(problem, seed))];
        (double covered, double warned) = (
            results.Count(run => run.Estimate.Low <= truth && truth <= run.Estimate.High) / 1000.0,
            results.Count(run => run.Warnings.Any(warning => warning.Contains("may miss the truth"))) / 1000.0);
        output.WriteLine($"{covered} covered, {warned} warned: {aim} of {noise}");
        return (covered, warned);
    }
}
