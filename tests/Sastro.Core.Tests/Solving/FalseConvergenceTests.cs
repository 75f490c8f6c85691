using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>Problems on which a trust region is tempted to stop, or to answer, where it should not.</summary>
public class FalseConvergenceTests
{
    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(1, 0.05)]
    public void A_tiny_start_is_only_a_guess_at_the_scale(double noise, double tolerance)
    {
        RunResult result = (Runs.Plan("auto", new("a", 1e-12), new("b", 1)) with { Budget = 2000 })
            .Solve((x, draw) => Math.Pow(x[0] - 2 + (noise * draw.Z), 2) + Math.Pow(x[1] - 5, 2));
        Near([2, 5], result, tolerance);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_fit_by_absolute_values_reaches_zero() => Near(
        [2, 0.5, -0.1],
        Exact(5000, Runs.Box(1, 1, 1))
            .Solve((x, _) => Enumerable.Range(1, 8).Sum(t => Math.Abs(x[0] - 2 + ((x[1] - 0.5) * t) + ((x[2] + 0.1) * t * t)))),
        1e-5);

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1000)]
    public void A_slanted_edge_is_followed_to_its_best_point(double beyond) => Near(
        [2, 1],
        Exact(3000, new("a", 0.2, 0, 5), new("b", 1.5, 0, 5))
            .Solve((x, _) => x[0] + x[1] > 3 ? beyond : Math.Pow(x[0] - 3, 2) + Math.Pow(x[1] - 2, 2)),
        0.01);

    [Fact]
    public void A_variable_that_the_simulator_rounds_is_no_trap()
    {
        Assert.Equal(0, Exact(500, new Variable("n", 4, 1, 5)).Solve((x, _) => Math.Pow(Math.Floor(x[0] + 0.5) - 2, 2)).Value);
        Assert.Equal(0, Exact(600, new("share", 0.04, 0, 0.05), new("level", 300, 100, 900)).Solve((x, _) =>
        {
            (double p, double q) = ((Math.Round(x[0], 3) - 0.013) / 0.01, (Math.Round(x[1], 3) - 412.37) / 50);
            return (p * p) + (q * q) + (p * q);
        }).Value.Value, 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Without_noise_a_point_costs_about_one_call(int censusRows)
    {
        HashSet<(double, double)> points = [];
        RunResult result = (Exact(100, Runs.Box(0, 3)) with { CensusRows = censusRows }).Solve((x, _) =>
        {
            points.Add((x[0], x[1]));
            return Math.Pow(x[0] - 2, 2) + Math.Pow(x[0] - x[1] - 3, 4);
        });
        Assert.InRange(result.Calls, points.Count, (censusRows == 1 ? 1 : 1.15) * points.Count);
        Near([2, -1], result, 0.01);
    }

    [Fact]
    public void Seeds_that_always_fail_are_left_out_with_a_warning()
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            RunResult result = (Failing(Runs.Box(0, 3)) with { Seed = seed }).Solve((x, draw) =>
                draw.Inner < 0.02 ? double.NaN : Math.Pow(x[0] - 2 - draw.Z, 2) + Math.Pow(x[1] + 1, 2));
            Near([2, -1], result, 0.1);
            Assert.Equal(1, result.Estimate.Mean, 0.3);
            Assert.Equal(result.History[^1].Solution, result.Solution);
            Assert.Contains(result.Warnings, warning => warning.Contains("left out"));
        }
    }

    [Fact]
    public void Failing_on_the_worst_draws_does_not_make_a_point_look_better()
    {
        // Past x = 0.4 the twentieth of the draws that cost 10 fail, which would seem to save 0.5.
        Near([0], Failing(Runs.Box(-0.5))
            .Solve((x, draw) => (0.1 * x[0] * x[0]) + (draw.U[0] < 0.95 ? 0 : x[0] < 0.4 ? 10 : double.NaN)), 0.1);
    }

    [Fact]
    public void Thirty_calls_gain_clearly_on_six_variables()
    {
        static double Truth(double[] x) => x.Select((value, i) => (i + 1) * Math.Pow(value - 1, 2)).Sum();
        RunResult result =
            (Runs.Plan("auto", Runs.Box(3, -2, 3, -2, 3, -2)) with { Budget = 30 }).Solve((x, draw) => Truth(x) + draw.Z);
        Assert.InRange(Truth(result.Point()), 0, Truth([3, -2, 3, -2, 3, -2]) / 10);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e20)]
    public void Bounds_that_stand_for_none_are_no_scale(double bound) => Near(
        [2, 5],
        (Runs.Plan("auto", new("a", 1, -bound, bound), new("b", 1, -bound, bound)) with { Budget = 1000 })
            .Solve((x, draw) => Math.Cosh(x[0] - 2 + (0.1 * draw.Z)) + Math.Pow(x[1] - 5, 2)),
        0.01);

    [Fact]
    public void A_tie_at_the_start_is_not_taken_for_an_ignored_seed() => Assert.Equal(
        "paired", Runs.Plan("auto", Runs.Box(1, 1))
            .Solve((x, draw) => (x[0] * x[0]) + (x[1] * x[1]) + (x[0] > x[1] ? draw.Z : draw.U[0])).Solver.Regime);

    [Fact]
    public void A_run_that_stops_in_its_last_level_has_gained_from_it()
    {
        static double Shifted(double[] x, Draw draw) => x.Sum(value => Math.Pow(value - (3 * draw.Inner * draw.Inner), 2));
        double[] gaps = new double[2];
        for (int seed = 1; seed <= 30; seed++)
        {
            RunProgress run =
                (Runs.Plan("auto", Runs.Box(2, 2, 2)) with { NoiseDimensions = 0, Budget = 20_000, Seed = seed }).Begin();
            List<(long Size, long Calls, double Gap)> trace = [];
            for (FakeSimulator simulator = new(Shifted); run.Ledger is not null; run.Step(simulator))
            {
                trace.Add(
                    (run.State.Searches[0].Auto.Level.Size, run.State.Calls, run.State.Incumbent.Sum(x => Math.Pow(x - 1, 2))));
            }

            var last = trace.Where(each => each.Size == trace[^1].Size).ToArray();
            gaps[0] += last[0].Gap;
            gaps[1] += last.Last(each => each.Calls <= double.Lerp(last[0].Calls, last[^1].Calls, 0.85)).Gap;
        }

        Assert.InRange(gaps[1], 0, 0.8 * gaps[0]);
    }

    private static SearchPlan Exact(long budget, params Variable[] variables) =>
        Runs.Plan("auto", variables) with { NoiseDimensions = 0, Budget = budget };

    private static SearchPlan Failing(Variable[] variables) =>
        Runs.Plan("auto", variables) with { Budget = 4000, Validation = 300, Retries = 2, MaxFailedShare = 0.1 };

    private static void Near(double[] best, RunResult result, double tolerance) =>
        Assert.All(best.Zip(result.Point()), each => Assert.Equal(each.First, each.Second, tolerance));
}
