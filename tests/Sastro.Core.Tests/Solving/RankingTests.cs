using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class RankingTests
{
    [Theory]
    [InlineData("ex1")]
    [InlineData("ex3")]
    [InlineData("portfolio")]
    [InlineData("portfolio from 1")]
    public void Strata_leave_at_most_a_third_of_the_gap_of_each_plain_solver(string name)
    {
        PaperProblem problem = PaperProblem.Named(name);
        double stratified = problem.MedianGap("sastro-df", 10_000);
        Assert.All(
            ["astro-df-c", "astro-df-b", "tro-df"],
            rival => Assert.InRange(stratified, 0, problem.MedianGap(rival, 10_000) / 3));
    }

    [Theory]
    [InlineData("portfolio")]
    [InlineData("portfolio from 1")]
    public void The_portfolio_is_solved_closely_in_100000_calls(string name) =>
        Assert.InRange(PaperProblem.Named(name).MedianGap("sastro-df", 100_000), 0, 2e-4);

    [Theory]
    [InlineData(0, 0, 0.9522876827)]
    [InlineData(1, 1, 0.9825812044)]
    [InlineData(-0.462358, -0.369839, 0.9493673238)]
    public void The_gap_is_measured_on_the_right_portfolio(double put, double call, double expected) =>
        Assert.Equal(expected, PaperProblem.ExpectedDisutility([put, call]), 1e-7);
}
