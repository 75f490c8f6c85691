using Sastro.Core.Distributions;

namespace Sastro.Core.Tests.Distributions;

/// <summary>The reference quantiles come from mpmath at 50 digits; make_reference.py says how, and remakes them.</summary>
public class QuantileAccuracyTests(ITestOutputHelper output)
{
    public static TheoryData<string> ReferenceLaws => [.. ReferenceQuantiles.ByLaw.Keys];

    [Theory]
    [MemberData(nameof(ReferenceLaws))]
    public void Quantiles_agree_with_mpmath(string text)
    {
        var law = Law.Parse(text);
        var expected = ReferenceQuantiles.ByLaw[text];
        var actual = ReferenceQuantiles.Draws.Select(law.Create().Quantile).ToArray();
        if (law.Name == "poisson")
        {
            Assert.Equal(expected, actual);
            return;
        }

        // Where zero is an ordinary point of the law, a value near it is accurate only next to the law's scale.
        var floor = law.Name is "normal" or "student" ? law.Parameters[^1] : Distribution.SmallestDraw;
        var worst = expected.Zip(actual, (e, a) => Math.Abs(a - e) / Math.Max(Math.Abs(e), floor)).Max();
        output.WriteLine(FormattableString.Invariant($"error {worst:0.0e0} for {text}"));
        Assert.InRange(worst, 0, law.Name is "gamma" or "beta" && law.Parameters.Min() < 0.01 ? 2e-11 : 1e-12);
    }

    [Theory]
    [InlineData("bernoulli 0.25", 0.75, 0)]
    [InlineData("bernoulli 0.25", 0.7500000000000001, 1)]
    [InlineData("bernoulli 1.2e-16", Distribution.LargestDraw, 1)]
    [InlineData("bernoulli 1e-16", Distribution.LargestDraw, 0)]
    [InlineData("bernoulli 0.9999999999999999", 1e-16, 0)]
    [InlineData("bernoulli 0.9999999999999999", 2e-16, 1)]
    [InlineData("bernoulli 1e-300 : 0.5 3", 0, 1)]
    [InlineData("bernoulli 0", 1, 0)]
    [InlineData("bernoulli 1", 0, 1)]
    [InlineData("discrete 5 1 3 2 1 1", 0.25, 1)]
    [InlineData("discrete 5 1 3 2 1 1", 0.5, 3)]
    [InlineData("discrete 5 1 3 2 1 1", 0.5000000000000001, 5)]
    [InlineData("discrete 1 2 3 0 1 0", 0, 2)]
    [InlineData("discrete 1 2 3 0 1 0", 1, 2)]
    [InlineData("discrete 1 2 3 1.2e-16 1 1.2e-16", 1.1102230246251565e-16, 1)]
    [InlineData("discrete 1 2 3 1.2e-16 1 1.2e-16", Distribution.LargestDraw, 3)]
    [InlineData("discrete 1 2 3 1e-16 1 1e-16", Distribution.LargestDraw, 2)]
    [InlineData("discrete 1 2 3 1e300 1e-300 3e-300 : 2 3", 0.24, 2)]
    [InlineData("discrete 1 2 3 1e300 1e-300 3e-300 : 2 3", 0.26, 3)]
    [InlineData("discrete 1 2 1e308 1e308", 0.51, 2)]
    [InlineData("normal 3 0", 0.9, 3)]
    [InlineData("gamma 2 1 : 7 7", 0.1, 7)]
    [InlineData("triangular 2 2 2", 0.1, 2)]
    [InlineData("normal 0 1e-200 : 1 2", 0.9, 1)]
    [InlineData("normal 0 1e-200 : -inf -1", 0.1, -1)]
    [InlineData("weibull 1e308 1 : 0 0.001", 0.1, 0.001)]
    public void Steps_and_point_masses_are_exact(string text, double u, double expected) =>
        Assert.Equal(expected, Law.Parse(text).Create().Quantile(u));

    // The moments are the textbook closed forms.
    [Theory]
    [InlineData("normal 2 3", 2, 9)]
    [InlineData("normal 0 1 : 0 inf", 0.7978845608028654, 1 - (2 / Math.PI))]
    [InlineData("lognormal 0 1", 1.6487212707001282, (Math.E - 1) * Math.E)]
    [InlineData("uniform -1 5", 2, 3)]
    [InlineData("exponential 2 : 900 inf", 902, 4)]
    [InlineData("gamma 0.2 3", 0.6, 1.8)]
    [InlineData("gamma 1e8 1", 1e8, 1e8)]
    [InlineData("beta 2 6", 0.25, 12.0 / 576)]
    [InlineData("beta 1e8 1e8", 0.5, 0.25 / 200000001)]
    [InlineData("weibull 0.5 1", 2, 20)]
    [InlineData("triangular 0 3 3", 2, 0.5)]
    [InlineData("student 6 1 2", 1, 6)]
    public void Continuous_moments_match_by_quadrature(string text, double mean, double variance)
    {
        // The tanh-sinh rule, whose nodes crowd towards both ends of (0, 1).
        const double Step = 1.0 / 32;
        var nodes = Enumerable.Range(-100, 201).Select(i =>
        {
            var u = 1 / (1 + Math.Exp(-Math.PI * Math.Sinh(i * Step)));
            return (u, Step * Math.PI * Math.Cosh(i * Step) * u * (1 - u));
        });
        AssertMoments(text, nodes, mean, variance, 1e-8);
    }

    [Theory]
    [InlineData("poisson 3.5", 3.5, 3.5)]
    [InlineData("poisson 1e6", 1e6, 1e6)]
    [InlineData("poisson 2 : 1 2", 1.5, 0.25)]
    [InlineData("bernoulli 0.3", 0.3, 0.21)]
    [InlineData("discrete 4 -2 0 1 1 2", 0.5, 4.75)]
    public void Discrete_moments_match_by_the_midpoint_rule(string text, double mean, double variance) =>
        AssertMoments(text, Enumerable.Range(0, 20_000).Select(i => ((i + 0.5) / 20_000, 1.0 / 20_000)), mean, variance, 1e-3);

    private static void AssertMoments(
        string text, IEnumerable<(double U, double Weight)> nodes, double mean, double variance, double tolerance)
    {
        var distribution = Law.Parse(text).Create();
        var scores = nodes.Select(node => (Z: (distribution.Quantile(node.U) - mean) / Math.Sqrt(variance), node.Weight))
            .ToArray();
        Assert.Equal(0, scores.Sum(score => score.Weight * score.Z), tolerance);
        Assert.Equal(1, scores.Sum(score => score.Weight * score.Z * score.Z), tolerance);
    }
}
