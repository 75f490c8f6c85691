using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class SamplingRuleTests
{
    // With δ = 0.1, ϱ = 0.2, κmin = 5 and bmax = 1.
    [Theory]
    [InlineData("Bounded", 1, 1.1 / 3, 2.0 / 3)]
    [InlineData("Bounded", 3, 3.3 / 5, 6.0 / 5)]
    [InlineData("LightTails", 1, 1.1 / 2, 4.2 / 4)]
    [InlineData("LightTails", 3, 3.3 / 4, 12.6 / 8)]
    [InlineData("Exponential", 1, 5.5 / 8, 10.0 / 8)]
    [InlineData("Exponential", 3, 16.5 / 18, 30.0 / 18)]
    [InlineData("Chebyshev", 3, 1.1, 2)]
    [InlineData("Bernstein", 3, 1.1, 2)]
    public void Each_regime_has_the_schedule_of_the_paper(string regime, int q, double power, double gamma)
    {
        SearchPlan plan = Runs.Plan("sastro-df") with { NoiseDimensions = q };
        SolverSettings settings = plan.Settings with { Delta = 0.1, Varrho = 0.2, TailRate = 5, GrowthRate = 1 };
        SamplingRule rule = new(plan with { Settings = settings with { Regime = Enum.Parse<Regime>(regime) } });
        Assert.Equal(gamma, rule.Gamma, 1e-12);
        Assert.Equal(Math.Pow(regime == "Bernstein" ? Math.Log(40) : 40, power), rule.Lambda(40), 1e-10);
        Assert.Equal(1, rule.Lambda(1));
    }

    [Theory]
    [InlineData("sastro-df", 2, "light-tails")]
    [InlineData("sastro-df", 0, "chebyshev")]
    [InlineData("astro-df-c", 2, "chebyshev")]
    [InlineData("astro-df-b", 2, "bernstein")]
    [InlineData("tro-df", 2, "fixed")]
    public void The_regime_follows_the_inputs_only_where_there_are_strata(string preset, int q, string expected)
    {
        Coordinator coordinator =
            new(Runs.Plan(preset, Runs.Box(0)) with { NoiseDimensions = q, InputRegime = Regime.LightTails });
        Assert.Equal(expected, coordinator.Start().Choice.Regime);
    }

    [Theory]
    [InlineData(0.2, 1)]
    [InlineData(3, 3)]
    public void The_required_size_makes_the_error_equal_its_tolerance(double deviation, double floored)
    {
        SamplingRule rule = new(Runs.Plan("sastro-df"));
        double tolerance = 0.25 * Math.Pow(0.1, rule.Gamma) / Math.Sqrt(rule.Lambda(9));
        Assert.Equal(tolerance, floored / Math.Sqrt(rule.RequiredSize(9, 0.1, deviation)), 1e-12);
    }

    [Theory]
    [InlineData("None")]
    [InlineData("Nested")]
    [InlineData("Grid")]
    public void A_point_noisier_than_the_pilot_is_refined_until_it_meets_the_rule(string strata)
    {
        SearchPlan plan = Runs.Plan("sastro-df", Runs.Box(0)) with { Budget = 1_000_000 };
        plan = plan with { Settings = plan.Settings with { Strata = Enum.Parse<StrataKind>(strata), MaxIterations = 1 } };
        RunResult result = plan.Solve((x, draw) => (-100 * x[0]) + ((x[0] > 0 ? 10 : 1) * (draw.Inner - 0.5)));
        HistoryEntry only = Assert.Single(result.History);
        Assert.Equal(StopReason.Iterations, result.StopReason);
        Assert.InRange(only.SampleSize, 700, 5000);
        Assert.InRange(only.StandardError, 0, 0.4 / 4);
    }
}
