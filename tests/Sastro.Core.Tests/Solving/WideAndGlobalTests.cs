using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class WideAndGlobalTests
{
    [Theory]
    [InlineData(64, null, false)]
    [InlineData(10, null, false)]
    [InlineData(64, 0.05, false)]
    [InlineData(64, null, true)]
    public void A_plan_for_many_slots_fills_them_and_needs_few_rounds(int slots, double? step, bool isLimited)
    {
        Constraint limit = new("", Formulas.Of(f => f.Statistic(1)), Relation.AtMost, Formulas.Of(f => f.Constant(100)));
        SearchPlan plan = Runs.Plan("auto", [.. Runs.Box(-1, 2).Select(each => each with { Step = step })]) with
        {
            Budget = 2000,
            Validation = 100,
        };
        plan = !isLimited ? plan : plan with
        {
            Aim = new([new(StatisticKind.Mean, 0), new(StatisticKind.Sd, 0)], Expression.FirstStatistic, "")
            {
                Constraints = [limit]
            },
        };
        (SolverState wide, long waves) = Waves(plan with { Parallel = slots }, slots);
        Assert.InRange(wide.Calls / (double)(slots * waves), 0.85, 1);
        Assert.True(slots < 64 || 3 * waves < 2 * Waves(plan, slots).Waves);
        Assert.InRange(Runs.Valley(wide.Incumbent), 0, 0.02);
    }

    [Fact]
    public void Without_noise_a_curved_valley_takes_a_dozen_rounds()
    {
        RunResult result =
            (Runs.Plan("auto", new("a", -1.2), new("b", 1)) with { NoiseDimensions = 0, Budget = 768, Parallel = 64 })
            .Solve((x, _) => (100 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(x[0] - 1, 2));
        Assert.InRange(result.Rounds, 1, 14);
        Assert.InRange(result.Value.Value, 0, 1e-3);
    }

    [Theory]
    [InlineData(null, null, Goal.Minimize)]
    [InlineData(32, null, Goal.Maximize)]
    [InlineData(null, 0.1, Goal.Minimize)]
    public void The_deepest_of_three_wells_is_found_and_the_others_are_listed(int? slots, double? step, Goal goal)
    {
        (double A, double B, double Depth)[] wells = [(-3, -3, 3), (3, 3, 1), (3, -2, 2)];
        SearchPlan plan = Runs.Plan("auto", [.. Runs.Box(3, 3).Select(each => each with { Step = step })]) with
        {
            Budget = 3000,
            Parallel = slots,
            Goal = goal,
        };
        double Depth(double[] x, Draw draw) => plan.Sign()
            * wells.Min(well => (0.3 * (Math.Pow(x[0] - well.A + (0.2 * draw.Z), 2) + Math.Pow(x[1] - well.B, 2))) - well.Depth);
        RunResult result = (plan with { Search = SearchKind.Global }).Solve(Depth);
        Assert.All(result.Point(), value => Assert.Equal(-3, value, 0.05));
        Assert.Equal([-2, -1], result.Alternatives.Select(other => Math.Round(plan.Sign() * other.Value, 1)));
        Assert.Equal(-2, result.Alternatives[0].Solution["x1"], 0.3);
        Assert.InRange(result.MissedChance.Value, 0.01, 1);
        Assert.Equal(Enumerable.Range(1, result.Iterations), result.History.Select(entry => entry.Iteration));
        Assert.Null(plan.Solve(Depth).Alternatives);
    }

    [Fact]
    public void An_optimum_that_breaks_a_random_constraint_loses_to_one_that_meets_it()
    {
        // The deeper well is the noisier one.
        Constraint calm = new("", Formulas.Of(f => f.Statistic(1)), Relation.AtMost, Formulas.Of(f => f.Constant(0.5)));
        SearchPlan plan = Runs.Plan("auto", Runs.Box(-3)) with
        {
            Aim = new([new(StatisticKind.Mean, 0), new(StatisticKind.Sd, 0)], Expression.FirstStatistic, "")
            {
                Constraints = [calm]
            },
            Search = SearchKind.Global,
        };
        RunResult result =
            plan.Solve((x, draw) => Math.Min(Math.Pow(x[0] + 3, 2) - 2, Math.Pow(x[0] - 3, 2)) + ((x[0] < 0 ? 2 : 0.1) * draw.Z));
        Assert.Equal(3, result.Point()[0], 0.01);
        Assert.True(result.Feasible);
    }

    [Fact]
    public void With_noise_the_wider_look_does_not_chase_its_own_sample()
    {
        // One draw a point leaves the first level a budget that would pay for thousands of looks.
        SearchPlan plan = Runs.Plan("auto", Runs.Box(2, 2)) with { Budget = 100_000_000, MaxSeconds = 1e6 };
        RunProgress run = plan.Begin();
        FakeSimulator simulator =
            new((x, draw) => Math.Exp(-(x[0] + x[1]) * draw.U[0]) + (0.25 * x[0]) + Math.Pow(x[0] - x[1] - draw.Z, 2));
        while (run.State.Searches[0].Auto.Level.Size < 16)
        {
            run.Step(simulator);
        }

        Assert.InRange(run.State.Calls, 1, 1000);
    }

    /// <summary>A wave is one call on each slot.</summary>
    private static (SolverState End, long Waves) Waves(SearchPlan plan, int slots)
    {
        (RunProgress run, long waves) = (plan.Begin(), 0);
        FakeSimulator simulator = new((x, draw) => Runs.Valley(x) + (draw.Z * (1 + (0.1 * x[0]))));
        for ((long, int) seen = (-1, 0); run.Ledger is not null; run.Step(simulator))
        {
            waves += run.Position == seen ? 0 : (run.Ledger.OpenCalls + slots - 1) / slots;
            seen = run.Position;
        }

        return (run.State, waves);
    }
}
