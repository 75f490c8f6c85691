using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class FailureTests
{
    [Theory]
    [EveryPreset]
    public void A_region_without_values_is_stepped_around(string preset)
    {
        Assert.All([double.NaN, double.PositiveInfinity, double.NegativeInfinity], bad =>
        {
            RunResult result = (Runs.Plan(preset, Runs.Box(0.05, 3)) with { Validation = 500 })
                .Solve((x, draw) => x[0] < -0.2 ? bad : Bowl(x, draw));
            Assert.Equal(RunStatus.Completed, result.Status);
            Assert.All(result.Point(), value => Assert.Equal(0, value, 0.3));
            Assert.Contains("stepped around", Assert.Single(result.Warnings), StringComparison.Ordinal);
            Assert.NotNull(result.Estimate);
        });
    }

    [Theory]
    [EveryPreset]
    public void A_point_where_only_some_draws_fail_is_refused_however_good_the_rest(string preset)
    {
        RunResult result = Runs.Plan(preset, Runs.Box(3, 3))
            .Solve((x, draw) => x[0] >= 0.9 ? Bowl(x, draw) : draw.U[0] > 0.5 ? double.NaN : -100);
        Assert.Equal(RunStatus.Completed, result.Status);
        Assert.InRange(result.Point()[0], 0.9, 1.6);
    }

    [Theory]
    [EveryPreset]
    public void Failure_at_the_start_ends_the_run_at_once(string preset)
    {
        RunResult result = (Runs.Plan(preset, Runs.Box(3, 3)) with { Retries = 2, Validation = 500 }).Solve((_, _) => double.NaN);
        Assert.Equal((RunStatus.Failed, 3, 3), (result.Status, result.Calls, result.FailedCalls));
        Assert.Contains("start values: no value for seed", result.Message, StringComparison.Ordinal);
    }

    [Theory]
    [EveryPreset]
    public void A_simulator_that_breaks_for_good_fails_the_run_and_spares_the_budget(string preset)
    {
        int calls = 0;
        RunResult result = (Runs.Plan(preset, Runs.Box(3, 3)) with { Budget = 1_000_000 })
            .Solve((x, draw) => ++calls > 400 ? double.NaN : Bowl(x, draw));
        Assert.Equal(RunStatus.Failed, result.Status);
        Assert.InRange(result.Calls, 401, 5000);
    }

    [Theory]
    [EveryPreset]
    public void Occasional_crashes_are_retried_and_the_run_ends_with_its_estimate(string preset)
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            SearchPlan plan =
                Runs.Plan(preset, Runs.Box(3, 3)) with { Retries = 2, Budget = 4000, Validation = 200, Seed = seed };
            RunResult result = plan.Solve(new FakeSimulator(Bowl, 0.003));
            Assert.True(result.FailedCalls > 0);
            Assert.All(result.Point(), value => Assert.Equal(0, value, 0.15));
            Assert.NotNull(result.Estimate);
            Assert.True(result.Warnings.Count == 0, string.Concat(result.Warnings));
        }
    }

    [Theory]
    [EveryPreset]
    public void A_retry_that_the_budget_cannot_pay_is_no_failed_point(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(3, 3)) with { Retries = 2 };
        plan = plan with { Budget = new Coordinator(plan).LeastUsefulBudget };
        int calls = 0;
        RunResult result = plan.Solve((x, draw) => ++calls == plan.Budget ? double.NaN : Bowl(x, draw));
        Assert.Equal((RunStatus.Completed, StopReason.Budget), (result.Status, result.StopReason));
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("failed"));
    }

    [Theory]
    [EveryPreset]
    public void A_failed_draw_of_the_final_estimate_is_reported_and_not_dropped(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(3, 3)) with { Validation = 500 };
        long last = plan.Solve(Bowl).Calls;
        int calls = 0;
        RunResult result = plan.Solve((x, draw) => ++calls == last ? double.NaN : Bowl(x, draw));
        Assert.Null(result.Estimate);
        Assert.StartsWith("The final estimate is missing", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    private static double Bowl(double[] x, Draw draw) => (x[0] * x[0]) + (x[1] * x[1]) + (0.01 * draw.Z);
}
