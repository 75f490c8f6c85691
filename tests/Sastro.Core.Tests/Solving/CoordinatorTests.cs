using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class CoordinatorTests
{
    [Theory]
    [EveryPreset]
    public void Several_searches_share_rounds_and_one_budget_and_the_best_gives_the_answer(string preset)
    {
        FakeSimulator wells = new((x, draw) => Math.Pow((x[0] * x[0]) - 9, 2) - (3 * x[0]) + (0.1 * draw.Z));
        Coordinator coordinator = new(Runs.Plan(preset, Runs.Box(-2)) with { Validation = 200 });
        RunProgress run = new(coordinator, coordinator.Start([2]));
        Assert.Equal([-2, 2], run.Ledger.Round.Requests.Select(request => request.Point[0]).Intersect([-2, 2]));

        SolverState end = run.Finish(wells);

        Assert.Equal([-3, 3], end.Searches.Select(search => Math.Round(search.Incumbent[0])));
        Assert.Equal(end.Searches[1].Incumbent, end.Incumbent);
        Assert.InRange(wells.Calls, end.Calls, 10_000);
    }

    [Fact]
    public void The_bits_of_a_tail_do_not_depend_on_blocks_slots_or_storing()
    {
        ExpressionBuilder sum = new();
        Aim aim = new(
            [new(StatisticKind.Cvar, 0, 0.9), new(StatisticKind.Quantile, 0, 0.2)],
            sum.Build(sum.Apply(Operation.Add, sum.Statistic(0), sum.Statistic(1))),
            "tails");
        SearchPlan plan = Runs.Plan("auto", Runs.Box(2)) with { Aim = aim, Budget = 300_000, Validation = 100_000 };
        FakeSimulator simulator = new((x, draw) => Math.Pow(x[0] - draw.U[0], 2) + draw.Inner);
        RunProgress stored = plan.Begin();
        for (int step = 0; stored.Ledger is not null; step++)
        {
            stored.Step(simulator, 9000);
            stored = step % 5 > 0 ? stored
                : new(new(Runs.Stored(plan)), Runs.Stored(stored.State), Runs.Stored(stored.Ledger?.Progress));
        }

        Assert.Equal(
            Runs.Json(InProcessDriver.Run(plan, simulator.Open, slots: 2, blockSize: 777).State), Runs.Json(stored.State));
        Assert.Equal(Runs.Json(InProcessDriver.Run(plan, simulator.Open).State), Runs.Json(stored.State));
    }

    [Fact]
    public void A_stored_round_holds_its_points_and_a_wide_stencil_stays_small()
    {
        SearchPlan plan = Runs.Plan("sastro-df", Runs.Box(new double[300])) with { Budget = 100_000 };
        RunProgress run = plan.Begin();
        while (run.State.Rounds == 0)
        {
            run.Step(new((x, draw) => draw.Z));
        }

        Round round = run.Coordinator.Ask(Runs.Stored(run.State with { Searches = [] }));
        Assert.Equal(Runs.Json(run.Ledger.Round), Runs.Json(round));
        Assert.InRange(Runs.Json(run.State).Length, 1, 500 * round.Requests.Count);
    }
}
