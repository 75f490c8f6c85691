using CsCheck;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>Properties of any run: presets, samplers, budgets from 1, and simulators that fail or crash.</summary>
public class AccountingTests
{
    private static readonly Gen<SolverSettings> Settings = Seeded.Pick(
        [.. Presets.All, Presets.Find("sastro-df") with { Strata = StrataKind.Grid }]);

    private static readonly Gen<SearchPlan> AnyPlan = Gen.Select(
        Settings, Gen.OneOf(Gen.Int[1, 60], Gen.Int[1, 600], Gen.Int[1, 6000]), Seeded.Pick(0, 0.05, 0.5, 1), Gen.Int[0, 4],
        Seeded.Pick(0, 1, 2, 3, 13), Gen.Int[0, 3], Gen.Int[0, 9], Gen.Long,
        (settings, budget, share, d, q, retries, mode, seed) => Runs.Plan(settings.Preset) with
        {
            Variables = [new("held", 1, 1, 1), .. Runs.Box([.. Enumerable.Repeat(2.0, d)])],
            Settings = settings,
            Budget = budget,
            Validation = budget * share < 2 ? 0 : (long)(budget * share),
            NoiseDimensions = q,
            Retries = retries,
            EstimateOnly = mode == 0,
            Seed = seed,
        });

    private static readonly Gen<(SearchPlan, int, double)> AnyRun =
        Gen.Select(AnyPlan, Gen.Int[0, 5], Seeded.Pick(0, 0, 0.002, 0.05));

    [Fact]
    public void Reported_calls_are_the_calls_made_and_stay_within_the_budget() => AnyRun.Check(2000, given =>
    {
        (SearchPlan plan, int trouble, double crashRate) = given;
        FakeSimulator simulator = Simulator(trouble, crashRate);
        RunResult result = plan.Solve(simulator);
        Assert.Equal((simulator.Calls, simulator.FailedCalls), (result.Calls, result.FailedCalls));
        Assert.InRange(result.Calls, 0, plan.Budget);
        Assert.Equal(Enumerable.Range(1, result.Iterations), result.History.Select(entry => entry.Iteration));
        Assert.All(result.History, entry => Assert.InRange(entry.Calls, 1, plan.Budget - plan.Validation));
        Assert.NotEmpty(result.Message);
        if (result.FailedCalls == 0 && plan.Validation > 0)
        {
            long least = plan.EstimateOnly ? plan.Validation
                : plan.Settings.Preset == Presets.Auto && result.Estimate.StandardError == 0 ? 2
                : plan.Validation - plan.GainCalls();
            Assert.InRange(result.Estimate.Calls, (least * 0.9) - 1, plan.EstimateOnly ? plan.Budget : plan.Validation);
            Assert.True(plan.EstimateOnly || plan.Validation < 4 || result.Gain is not null);
        }
    });

    [Fact]
    public void The_result_is_the_same_with_any_slots_and_blocks() =>
        Gen.Select(AnyRun, Seeded.Pick(1, 8), Seeded.Pick(1, 7, 100, 5000)).Check(200, given =>
        {
            ((SearchPlan plan, int trouble, double crashRate), int slots, int blockSize) = given;
            Assert.Equal(
                Runs.Json(plan.Solve(Simulator(trouble, crashRate))),
                Runs.Json(plan.Solve(Simulator(trouble, crashRate), slots, blockSize)));
        });

    [Theory]
    [EveryPreset]
    public void Samples_of_many_pages_are_the_same_with_any_slots_and_blocks(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(2)) with { Budget = 150_000, Validation = 20_000, NoiseDimensions = 2 };
        Assert.Equal(Runs.Json(plan.Solve(Simulator(0, 0))), Runs.Json(plan.Solve(Simulator(0, 0), 8, 5001)));
    }

    [Fact]
    public void A_run_stored_and_restored_after_every_block_ends_in_the_same_state() => AnyRun.Check(60, given =>
    {
        (SearchPlan plan, int trouble, double crashRate) = given;
        FakeSimulator simulator = Simulator(trouble, crashRate);
        RunProgress run = plan.Begin();
        while (run.Ledger is not null)
        {
            run.Step(simulator, 41);
            run = new(new(plan), Runs.Stored(run.State), Runs.Stored(run.Ledger?.Progress));
        }

        Assert.Equal(Runs.Json(plan.Begin().Finish(Simulator(trouble, crashRate))), Runs.Json(run.State));
    });

    [Fact]
    public void A_run_reopened_at_any_moment_still_counts_every_call() =>
        Gen.Select(AnyRun, Gen.Int[0, 200], Gen.OneOf(Gen.Int[1, 9], Gen.Int[1, 3000])).Check(400, given =>
        {
            ((SearchPlan plan, int trouble, double crashRate), int steps, int more) = given;
            FakeSimulator simulator = Simulator(trouble, crashRate);
            RunProgress run = plan.Begin();
            for (int step = 0; step < steps && run.Ledger is not null; step++)
            {
                run.Step(simulator, 41);
            }

            Coordinator larger = new(plan with { Budget = plan.Budget + more });
            SolverState end = new RunProgress(larger, larger.Reopen(run.State, run.Ledger?.Progress)).Finish(simulator);
            Assert.Equal((simulator.Calls, simulator.FailedCalls), (end.Calls, end.FailedCalls));
            Assert.InRange(end.Calls, 0, larger.Plan.Budget);
        });

    private static FakeSimulator Simulator(int trouble, double crashRate) => new(
        (x, draw) => trouble switch
        {
            1 when x[^1] < 0.5 => double.NaN,
            2 when x[^1] < 1.5 && draw.Inner < 0.02 => double.PositiveInfinity,
            3 when draw.Inner < 0.002 => 1e308,
            4 => x.Sum(v => v * v),
            _ => x.Sum(v => v * v) + ((draw.U.Sum() + draw.Inner) / (0.2 + Math.Abs(x[^1]))),
        },
        crashRate);
}
