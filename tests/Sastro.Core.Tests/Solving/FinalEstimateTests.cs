using Sastro.Core.Estimation;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class FinalEstimateTests
{
    private static readonly Dictionary<string, (Objective Noise, double Mean, int Inputs)> Noises = new()
    {
        ["normal"] = ((_, draw) => draw.Z, 0, 1),
        ["exponential"] = ((_, draw) => -Math.Log(draw.U[0]), 1, 1),
        ["lognormal"] = ((_, draw) => Math.Exp(draw.Z), Math.Exp(0.5), 1),
        ["product"] = ((_, draw) => Math.Log(draw.U[0]) * Math.Log(draw.U[1]) * draw.U[2], 0.5, 3),
        ["inner"] = ((_, draw) => -Math.Log(draw.Inner), 1, 0),
        ["step"] = ((_, draw) => draw.U[0] < 0.2013 ? 1 : 0, 0.2013, 1),
    };

    public static MatrixTheoryData<string, string> Cases => new(Noises.Keys, ["sastro-df", "astro-df-c"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_interval_covers_the_mean_about_95_times_in_100(string noise, string preset)
    {
        (Objective objective, double mean, int q) = Noises[noise];
        SearchPlan plan = Runs.Plan(preset, new Variable("held", 0, 0, 0)) with { NoiseDimensions = q, Validation = 500 };
        Assert.InRange(Coverage(plan, objective, mean, 2000), 0.93, noise == "step" ? 1 : 0.975);
    }

    [Theory]
    [EveryPreset]
    public void On_pure_noise_the_interval_holds_the_truth_and_not_the_luckiest_value(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(0, 0)) with { Budget = 700, Validation = 100 };
        Assert.InRange(Coverage(plan, (_, draw) => draw.Z, 0, 600), 0.92, 0.98);
    }

    [Theory]
    [InlineData(1, 12.7062)]
    [InlineData(9, 2.26216)]
    [InlineData(99_999, 1.95999)]
    [InlineData(1e9, 1.95996)]
    public void The_half_width_is_a_quantile_of_students_t(double freedom, double quantile) =>
        Assert.Equal(quantile, new FinalEstimate(0, 1, freedom, 10).WithInterval().High, 1e-4);

    [Theory]
    [EveryPreset]
    public void An_estimate_alone_spends_nearly_all_its_calls_at_the_start_values(string preset)
    {
        foreach ((int calls, int retries) in ((int, int)[])[(2, 0), (17, 2), (1000, 0), (1000, 2), (30_011, 0)])
        {
            SearchPlan plan =
                Runs.Plan(preset, Runs.Box(2)) with { EstimateOnly = true, NoiseDimensions = 2, Retries = retries };
            RunResult result = (plan with { Budget = calls }).Solve((x, draw) => x[0] + draw.U[0] + draw.U[1]);
            Assert.InRange(result.Calls, 0.9 * calls, calls);
            Assert.Equal((result.Calls, 0), (result.Estimate.Calls, result.Iterations));
            Assert.Equal(3, result.Estimate.Mean, 2 / Math.Sqrt(calls));
        }
    }

    [Fact]
    public void An_estimate_alone_sets_calls_aside_for_a_simulator_that_crashes()
    {
        SearchPlan plan =
            Runs.Plan("sastro-df", Runs.Box(2)) with { EstimateOnly = true, Retries = 3, Budget = 4000, Validation = 4000 };
        RunResult result = plan.Solve(new FakeSimulator((_, draw) => draw.U[0], 0.02));
        Assert.InRange(result.Estimate.Calls, 3700, 4000 - result.FailedCalls);
        Assert.Equal(0.5, result.Estimate.Mean, 4 * result.Estimate.StandardError);
    }

    [Fact]
    public void A_jump_that_no_stratum_shows_is_still_inside_the_interval()
    {
        SearchPlan plan = Runs.Plan("sastro-df", new Variable("held", 0, 0, 0)) with { Validation = 320 };
        Assert.InRange(Coverage(plan, (_, draw) => draw.U[0] < 0.201 ? 1 : 0, 0.201, 200), 0.95, 1);
    }

    [Fact]
    public void Strata_whose_variance_underflows_still_give_a_state_that_can_be_stored()
    {
        SearchPlan plan = Runs.Plan("sastro-df", new Variable("held", 0, 0, 0)) with { Validation = 64 };
        SolverState state = plan.Begin().Finish(new((_, draw) => draw.U[0] < 0.5 ? 1e-100 * draw.U[0] : 1));
        Assert.InRange(Runs.Stored(state).Final.DegreesOfFreedom, 1, 63);
    }

    private static double Coverage(SearchPlan plan, Objective objective, double mean, int repeats) => Enumerable.Range(1, repeats)
        .Select(seed => (plan with { Seed = seed }).Solve(objective).Estimate)
        .Average(estimate => estimate.Low <= mean && mean <= estimate.High ? 1 : 0);
}
