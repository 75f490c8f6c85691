using Sastro.Core.Distributions;

namespace Sastro.Core.Tests.Distributions;

public class DistributionFamilyTests
{
    [Theory]
    [InlineData("normal 0 -1", "sd must be zero or positive")]
    [InlineData("normal 0", "sd must be one number")]
    [InlineData("lognormal 0 -1", "sigma must be zero or positive")]
    [InlineData("uniform 2 1", "max must be at least min")]
    [InlineData("exponential -1", "mean must be zero or positive")]
    [InlineData("gamma 0 1", "shape must be positive")]
    [InlineData("gamma 1 0", "scale must be positive")]
    [InlineData("beta 1 1e13", "beta must be between 1e-12 and 1e12")]
    [InlineData("weibull -1 1", "shape must be positive")]
    [InlineData("triangular 0 3 2", "mode must be between min and max")]
    [InlineData("triangular -1e308 0 1e308", "max must be within 1e308 of min")]
    [InlineData("student 0 0 1", "df must be positive")]
    [InlineData("poisson 1e16", "mean must be at most 1e15")]
    [InlineData("bernoulli 1.5", "p must be between 0 and 1")]
    [InlineData("discrete", "values must not be empty")]
    [InlineData("discrete 1 2 1", "weights must be as many as the values")]
    [InlineData("discrete 1 2 1 -1", "weights must be zero or positive")]
    [InlineData("discrete 1 2 0 -0", "weights must not all be zero")]
    [InlineData("normal 0 1 : 2 1", "truncate must have its low end first")]
    [InlineData("normal 0 1 : NaN 1", "truncate must be two numbers")]
    [InlineData("normal 0 1 : inf inf", "truncate must include a finite number")]
    [InlineData("gamma 2 1 : -1 0", "truncate must include values the distribution can take")]
    [InlineData("poisson 2 : 1.2 1.8", "truncate must include values the distribution can take")]
    [InlineData("poisson 2 : 2e15 inf", "truncate must start at 1e15 or below")]
    [InlineData("discrete 1 2 1 0 : 2 3", "truncate must include values the distribution can take")]
    public void Invalid_parameters_are_named_with_what_would_be_right(string text, string expected)
    {
        var law = Law.Parse(text);
        Assert.Null(law.TryCreate(out var problem));
        var name = problem.Parameter == ParameterProblem.Truncation ? "truncate" : law.Family.Parameters[problem.Parameter];
        Assert.Equal(expected, $"{name} {problem.Message}");
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void No_parameter_may_be_other_than_finite(double value)
    {
        foreach (var family in DistributionFamily.All)
        {
            for (var index = 0; index < family.Parameters.Count; index++)
            {
                var parameters = family.Parameters.Select((_, i) => i == index ? value : 1).ToArray();
                Assert.Null(family.TryCreate(parameters, 0, 1, out var problem));
                Assert.Equal(new ParameterProblem(index, "must be a finite number"), problem);
            }
        }
    }

    [Theory]
    [InlineData("beta 1 2", "Bounded")]
    [InlineData("student 3 0 1 : -5 5", "Bounded")]
    [InlineData("lognormal 0 1 : -inf 5", "Bounded")]
    [InlineData("normal 0 1 : 0 inf", "Light")]
    [InlineData("bernoulli 0.5", "Light")]
    [InlineData("weibull 1 1", "Light")]
    [InlineData("weibull 0.9 1", "Heavy")]
    [InlineData("student 3 0 1 : -inf 5", "Heavy")]
    public void Tails_follow_the_shape_and_the_truncation(string text, string expected)
    {
        var law = Law.Parse(text);
        Assert.Equal(expected, law.Family.Tails([.. law.Parameters.Cast<double?>()], law.Low, law.High).ToString());
    }

    [Fact]
    public void A_weibull_shape_from_a_formula_counts_as_heavy() =>
        Assert.Equal(TailWeight.Heavy, Law.Parse("weibull").Family.Tails([null, 1], 0, double.PositiveInfinity));
}
