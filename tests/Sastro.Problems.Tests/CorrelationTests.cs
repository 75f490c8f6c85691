using Sastro.Core.Estimation;
using Sastro.Core.Sampling;
using Sastro.Problems.Tests.Data;

namespace Sastro.Problems.Tests;

public class CorrelationTests
{
    private const string Normal = "'normal', 'mean': 0, 'sd': 1";
    private const string Uniform = "'uniform', 'min': 0, 'max': 1";
    private const string Matrix = "[[1, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1]]";

    public static TheoryData<string, string, double> ClosedForms => new()
    {
        { Normal, "a*b", 0.6 },
        { Normal, "a*c", -0.3 },
        { Normal, "b*c", 0.2 },
        { Normal, "c^2", 1 },
        { Normal, "a > 0 and b > 0 and c > 0", 0.125 + ((Math.Asin(0.6) + Math.Asin(-0.3) + Math.Asin(0.2)) / (4 * Math.PI)) },
        { Uniform, "12*(a - 0.5)*(b - 0.5)", 6 / Math.PI * Math.Asin(0.6 / 2) },
        { "'lognormal', 'mu': 0, 'sigma': 0.5", "a*c", Math.Exp(0.25 * (1 - 0.3)) },
        { "'bernoulli', 'p': 0.5", "b*c", 0.25 + (Math.Asin(0.2) / (2 * Math.PI)) },
        { "'exponential', 'mean': 2", "c", 2 },
    };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void Moments_of_correlated_inputs_match_their_closed_forms(string law, string formula, double truth)
    {
        FinalEstimate estimate = Files.Parse(Text(law, formula, Matrix)).Estimate(200_000);

        Assert.InRange(estimate.StandardError, 0, 0.003);
        Assert.Equal(truth, estimate.Mean, 4 * estimate.StandardError);
    }

    [Fact]
    public void A_singular_matrix_ties_inputs_together()
    {
        Problem problem = Files.Parse(Text(Normal, "abs(a - b) + abs(a + c)", "[[1, 1, -1], [1, 1, -1], [-1, -1, 1]]"));

        Assert.Equal(0, problem.Call([1], 0.3, 0.9, 0.01), 1e-12);
    }

    [Fact]
    public void The_corners_of_the_cube_give_finite_inputs()
    {
        Problem problem = Files.Parse(Text(Normal, "b", Matrix));

        Assert.InRange(problem.Call([1], CounterHash.AlmostOne, CounterHash.AlmostOne, 0.5), 8, 12);
        Assert.InRange(problem.Call([1], 1e-16, 1e-16, 0.5), -12, -8);
    }

    [Fact]
    public void Beside_data_the_copula_joins_the_inputs_alone()
    {
        Problem problem = Rows.Parse("k\n1\n3\n", "x*k*a*b", more: $", {Inputs(Normal)}, 'correlation': {Matrix}");

        Assert.Equal(2 * 0.6, problem.Estimate(200_000).Mean, 0.015);
    }

    [Theory]
    [InlineData("[[1, 0], [0, 1]]", "correlation: this has 2 row(s), but there are 3 input(s)")]
    [InlineData("[[1, 0, 0], [0, 1], [0, 0, 1]]", "correlation[1]: this has 2 number(s)")]
    [InlineData("[[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]", "[1][0]: the matrix is not symmetric: this is 0.4, but")]
    [InlineData("[[1, 0, 0], [0, 0.5, 0], [0, 0, 1]]", "correlation[1][1]: expected 1 on the diagonal")]
    [InlineData("[[1, 60, 0], [60, 1, 0], [0, 0, 1]]", "correlation[0][1]: expected a number from -1 to 1")]
    [InlineData("[[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]", "correlation[2]: the matrix is not positive semidefinite")]
    [InlineData("[[1, 1, 0.5], [1, 1, 0], [0.5, 0, 1]]", "correlation[2]: the matrix is not positive semidefinite")]
    [InlineData("0.5", "correlation: expected a list")]
    public void A_matrix_that_no_inputs_can_have_is_refused_at_its_place(string matrix, string message) =>
        Assert.Contains(message, Files.Refusal(Text(Normal, "a", matrix)));

    private static string Inputs(string law) =>
        $"'inputs': [{string.Join(", ", "abc".Select(name => $"{{'name': '{name}', 'distribution': {law}}}"))}]";

    private static string Text(string law, string formula, string matrix) =>
        $"{Files.OneVariable}, {Inputs(law)}, 'correlation': {matrix}, 'objective': {{'formula': '{formula}'}}";
}
