using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class EarlyValidationTests
{
    private static readonly SearchPlan Wide =
        Runs.Plan("auto", Runs.Box(0.5, 0.5)) with { Budget = 2000, Validation = 100, Parallel = 64, Retries = 2 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_search_that_converges_is_validated_in_the_idle_slots_of_its_last_look(bool isGlobal)
    {
        SearchKind kind = isGlobal ? SearchKind.Global : SearchKind.Local;
        FakeSimulator simulator = new((x, _) => Runs.Valley(x) + 3);
        RunProgress run = Joined(Wide with { NoiseDimensions = 0, Search = kind, Budget = 8000 }, simulator);
        long round = run.State.Rounds;
        Assert.Equal(0, run.Ledger.OpenCalls % 64);

        SolverState end = run.Finish(simulator);

        Assert.Equal((round + 1, StopReason.Converged, simulator.Calls), (end.Rounds, end.Stop.Reason, end.Calls));
        Assert.Equal(3, end.Final.Mean, 1e-9);
        Assert.Equal(Runs.Valley([0.5, 0.5]), end.Findings.Gain.Mean, 1e-9);
    }

    [Fact]
    public void Beside_the_last_step_its_interval_holds_its_level_and_it_survives_a_restart()
    {
        (int saved, int covered) = (0, 0);
        foreach (RunProgress run in Enumerable.Range(1, 200).Select(Noisily).Where(each => each.Ledger is not null))
        {
            SolverState asked = Runs.Stored(run.State);
            SolverState end = run.Finish(new(Noisy));
            Assert.Equal(Runs.Json(end), Runs.Json(new RunProgress(run.Coordinator, asked).Finish(new(Noisy))));
            if (end.Rounds == asked.Rounds + 1)
            {
                (double below, double above) = end.Final.Reach();
                double error = Truth(end.Incumbent) - end.Final.Mean;
                (saved, covered) = (saved + 1, covered + (-below <= error && error <= above ? 1 : 0));
            }
        }

        // About one run in four has the calls to spare. Fewer would say little of the coverage.
        Assert.InRange(saved, 30, 200);
        Assert.InRange(covered, 0.85 * saved, saved);
    }

    [Fact]
    public void If_the_step_is_refused_the_answer_gets_a_whole_validation_of_its_own()
    {
        RunProgress run = Enumerable.Range(1, 100).Select(Noisily).First(each => each.Ledger is not null);
        double[] step = run.Ledger.Round.Requests[0].Point;

        SolverState end = run.Finish(new((x, draw) => x.SequenceEqual(step) ? 1000 : Noisy(x, draw)));

        Assert.NotEqual(step, end.Incumbent);
        Assert.Equal(Truth(end.Incumbent), end.Final.Mean, 4 * end.Final.StandardError);
        Assert.InRange(end.Final.Calls, Wide.Validation, Wide.Budget);
        Assert.InRange(end.Calls, 0, Wide.Budget);
    }

    private static double Noisy(double[] x, Draw draw) => Runs.Valley(x) + Math.Exp(0.3 * x[0] * draw.Z);

    private static double Truth(double[] x) => Runs.Valley(x) + Math.Exp(Math.Pow(0.3 * x[0], 2) / 2);

    private static RunProgress Noisily(int seed) => Joined(Wide with { Seed = seed }, new(Noisy));

    /// <summary>The run at the start of a round that both searches and validates, or at its end if it has none.</summary>
    private static RunProgress Joined(SearchPlan plan, FakeSimulator simulator)
    {
        RunProgress run = plan.Begin();
        while (run.Ledger is not null
            && run.State is not { Phase: SolverPhase.Search, Pending: [.., { Role: not SampleRole.Search }] })
        {
            run.Step(simulator);
        }

        return run;
    }
}
