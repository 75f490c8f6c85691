using MathNet.Numerics.Statistics;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class AutoSearchTests
{
    [Theory]
    [InlineData(0, "plain")]
    [InlineData(1, "strata")]
    [InlineData(13, "sobol")]
    [InlineData(100, "latin-hypercube")]
    public void The_sampler_follows_the_number_of_inputs_and_the_budget_is_used(int q, string sampler)
    {
        foreach (int budget in (int[])[700, 3000, 9000])
        {
            RunResult result = (Plan(2, 2) with { NoiseDimensions = q, Budget = budget })
                .Solve((x, draw) => Shifted(x, q == 0 ? draw.Inner : draw.U[^1]));
            Assert.Equal(new("auto", sampler, "paired", "quadratic"), result.Solver);
            Assert.InRange(result.Calls, 0.85 * budget, budget);
            Assert.InRange(ShiftedGap(result), 0, 0.1);
        }
    }

    [Fact]
    public void Ten_times_the_budget_gains_far_more_than_plain_sampling_would()
    {
        double Gap(int budget) => MedianOverSeeds(Plan(2, 2) with { Budget = budget }, (x, draw) => Shifted(x, draw.U[0]));
        Assert.InRange(Gap(20_000), 0, Gap(2000) / 100);
    }

    [Fact]
    public void A_narrow_slanted_valley_is_followed_to_its_end()
    {
        RunResult result = (Plan(-1.2, 1, 0.3) with { Budget = 5000 }).Solve((x, draw) =>
            ((100 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(x[0] - 1, 2) + (1e4 * Math.Pow(x[2] - x[1], 2)))
            * (0.5 + draw.U[0]));
        Assert.All(result.Point(), value => Assert.Equal(1, value, 1e-3));
    }

    [Fact]
    public void A_saddle_that_no_axis_shows_is_left()
    {
        RunResult result = (Plan(0, 0) with { NoiseDimensions = 0 }).Solve((x, _) => x[0] * x[1]);
        Assert.Equal(-25, result.Value);
    }

    [Fact]
    public void A_simulator_that_jumps_is_not_trapped_between_its_jumps()
    {
        // A buyer pays the price only if it is under a uniform value. Revenue p(1 − p/4) is best at 2.
        double miss = MedianOverSeeds(
            Plan(0.3) with { NoiseDimensions = 0 },
            (x, draw) => x[0] < 4 * draw.Inner ? -x[0] : 0,
            result => Math.Abs(result.Point()[0] - 2));
        Assert.InRange(miss, 0, 0.1);
    }

    [Fact]
    public void A_gentle_slope_between_rare_jumps_does_not_lead_the_search_into_them()
    {
        // Stock costs 0.01 a unit, and running out costs 100. The expected cost 0.01x + 100e⁻ˣ is 37 at the start.
        double cost = MedianOverSeeds(
            Runs.Plan("auto", new Variable("x", 1, 0, 20)),
            (x, draw) => (0.01 * x[0]) + (-Math.Log(draw.U[0]) > x[0] ? 100 : 0),
            result => (0.01 * result.Point()[0]) + (100 * Math.Exp(-result.Point()[0])));
        Assert.InRange(cost, 0.1, 0.5);
    }

    [Fact]
    public void A_value_printed_with_few_digits_ends_the_search_at_its_last_digit()
    {
        RunResult result = (Plan(2, 2) with { NoiseDimensions = 0 })
            .Solve((x, _) => Math.Round((100 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(x[0] - 1, 2), 3));
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.InRange(result.Value.Value, 0, 0.001);
        Assert.InRange(result.Calls, 1, 2000);
    }

    [Fact]
    public void A_simulator_that_ignores_its_seed_is_noticed_and_solved_better_than_by_the_plain_baseline()
    {
        long calls = 0;
        double Unrepeatable(double[] x, Draw _) => Shifted(x, CounterHash.ToUniform(CounterHash.At(5, calls++)));
        SearchPlan plan = Plan(2, 2) with { NoiseDimensions = 0, InputRegime = Regime.Chebyshev };
        Assert.Equal("unpaired", plan.Solve(Unrepeatable).Solver.Regime);
        Assert.InRange(
            MedianOverSeeds(plan, Unrepeatable),
            0,
            MedianOverSeeds(plan with { Settings = Presets.Find("astro-df-c") }, Unrepeatable));
    }

    [Fact]
    public void With_sharing_off_no_two_calls_have_one_seed()
    {
        HashSet<int> seeds = [];
        SearchPlan plan = Plan(2, 2);
        RunResult result = (plan with { Settings = plan.Settings with { ShareDraws = false } }).Solve((x, draw) =>
        {
            seeds.Add(draw.Seed);
            return Shifted(x, draw.U[0]);
        });
        Assert.Equal((seeds.Count, "unpaired"), (result.Calls, result.Solver.Regime));
        Assert.InRange(ShiftedGap(result), 0, 1e-3);
    }

    [Fact]
    public void Many_variables_get_a_diagonal_model_and_a_state_of_their_own_size()
    {
        SearchPlan plan = Plan(new double[120]) with { Budget = 20_000 };
        RunResult result = plan.Solve((x, draw) => Shifted(x, draw.U[0]));
        Assert.Equal("diagonal", result.Solver.Model);
        Assert.InRange(ShiftedGap(result), 0, 1e-2);
        Assert.InRange(Runs.Json(plan.Begin().Finish(new((x, draw) => Shifted(x, draw.U[0])))).Length, 1, 120 * 400);
    }

    [Fact]
    public void A_simulator_without_noise_costs_a_small_part_of_a_large_budget()
    {
        RunResult result = (Plan(2, 2) with { NoiseDimensions = 0 }).Solve((x, _) => Math.Exp(x[0] + x[1]) + Shifted(x, 0.5));
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.InRange(result.Calls, 1, 1500);
    }

    [Fact]
    public void A_data_set_that_the_budget_can_pay_for_is_fitted_exactly()
    {
        double[] rows = [.. Enumerable.Range(0, 90).Select(row => Math.Pow(row / 60.0, 3))];
        RunResult result = (Plan(3, 3) with { CensusRows = rows.Length, Budget = 50_000 })
            .Solve((x, draw) => Math.Pow(x[0] + x[1] - rows[(int)(draw.U[0] * rows.Length)], 2) + Math.Pow(x[1] - 1, 2));
        Assert.Equal(("census", StopReason.Converged), (result.Solver.Strata, result.StopReason));
        Assert.Equal(rows.Average() - 1, result.Point()[0], 1e-6);
        Assert.InRange(result.Calls, 1, 15_000);
    }

    [Fact]
    public void Rounds_are_wide_enough_for_sixteen_slots()
    {
        RunProgress run = (Plan(2, 2) with { NoiseDimensions = 0, Budget = 8000 }).Begin();
        FakeSimulator simulator = new((x, draw) => Shifted(x, draw.Inner));
        long turns = 0;
        for ((long, int) seen = (-1, 0); run.Ledger is not null; run.Step(simulator))
        {
            turns += run.Position == seen ? 0 : (run.Ledger.OpenCalls + 15) / 16;
            seen = run.Position;
        }

        Assert.InRange(run.State.Calls / (16.0 * turns), 0.96, 1);
    }

    private static SearchPlan Plan(params double[] starts) => Runs.Plan("auto", Runs.Box(starts));

    /// <summary>The shift 3u² is skewed, so mirrored pairs do not cancel it. Its mean is 1.</summary>
    private static double Shifted(double[] x, double u) => x.Sum(value => Math.Pow(value - (3 * u * u), 2));

    private static double ShiftedGap(RunResult result) => result.Point().Sum(value => Math.Pow(value - 1, 2));

    private static double MedianOverSeeds(SearchPlan plan, Objective objective, Func<RunResult, double> measure = null) =>
        Enumerable.Range(1, 31).Select(seed => (measure ?? ShiftedGap)((plan with { Seed = seed }).Solve(objective))).Median();
}
