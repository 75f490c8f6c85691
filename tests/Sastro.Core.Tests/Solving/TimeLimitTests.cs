using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>On a simulated clock, with four slots.</summary>
public class TimeLimitTests
{
    private const double Limit = 100;
    private static readonly SearchPlan Endless =
        Runs.Plan("auto", Runs.Box(2, 2)) with
        {
            NoiseDimensions = 0,
            Budget = 1_000_000_000,
            Validation = 50_000_000,
            MaxSeconds = Limit,
        };

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    [InlineData(4)]
    public void The_time_is_used_and_the_answer_is_close_to_that_of_a_budget_that_fits_it(double secondsPerCall)
    {
        (double timed, double planned) = (0, 0);
        for (int seed = 1; seed <= 10; seed++)
        {
            (SolverState end, double seconds) = Run(Endless with { Seed = seed }, _ => secondsPerCall);
            Assert.Equal(StopReason.Time, end.Stop.Reason);
            Assert.InRange(seconds, 0.7 * Limit, Limit);
            Assert.NotNull(end.Final);
            timed += end.Latest.SampleSize;
            planned += Run(Endless with
            {
                Seed = seed,
                MaxSeconds = null,
                Budget = end.Calls,
                Validation = Math.Max(2, end.Calls / 20),
            }, _ => 1).End.Latest.SampleSize;
            Assert.InRange(Gap(end), 0, 20.0 / end.Latest.SampleSize);
        }

        // With plain draws the gap falls as one over the last sample's size, which is far steadier than the gap itself.
        Assert.InRange(timed / planned, 0.6, 2);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("sastro-df")]
    public void A_simulator_that_slows_down_is_cut_off_and_keeps_its_answer(string preset)
    {
        (SolverState end, double seconds) =
            Run(Endless with { Settings = Presets.Find(preset) }, now => now < 0.6 * Limit ? 0.01 : 0.5);
        Assert.Equal(StopReason.Time, end.Stop.Reason);
        Assert.InRange(seconds, 0, Limit + 0.5);
        Assert.InRange(Gap(end), 0, 0.5);
        Assert.True(end.Final is not null || end.FinalProblem.Contains("time ran out"));
    }

    [Fact]
    public void A_budget_that_ends_first_is_the_reason_and_a_longer_limit_goes_on()
    {
        Assert.Equal(StopReason.Budget, Run(Endless with { Budget = 500, Validation = 20 }, _ => 0.01).End.Stop.Reason);
        (SolverState first, double seconds) = Run(Endless, _ => 0.1);
        SolverState second = Run(Endless with { MaxSeconds = 5 * Limit }, _ => 0.1, first, seconds).End;
        Assert.InRange(second.Calls, 4 * first.Calls, 7 * first.Calls);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.1)]
    public void Random_constraints_are_still_assured(double? step)
    {
        Constraint limit = new("", Expression.FirstStatistic, Relation.AtMost, Formulas.Of(f => f.Constant(3)));
        SearchPlan plan = Endless with
        {
            Variables = [.. Endless.Variables.Select(variable => variable with { Step = step })],
            Aim = new(Aim.MeanValue.Statistics, Formulas.Of(f => f.Variable(0)), "x0") { Constraints = [limit] },
        };
        SolverState end = Run(plan, _ => 0.02).End;
        Assert.True(end.Standing.IsAssured);
        Assert.InRange(Gap(end), 1, 1.4);
    }

    private static double Gap(SolverState end) => end.Incumbent.Sum(value => Math.Pow(value - 1, 2));

    private static (SolverState End, double Seconds) Run(
        SearchPlan plan, Func<double, double> secondsPerCall, SolverState before = null, double now = 0)
    {
        Coordinator coordinator = new(plan);
        RunProgress run =
            new(coordinator, before is null ? coordinator.Start() : coordinator.Reopen(before, null)) { Clock = () => now };
        FakeSimulator simulator = new((x, draw) => x.Sum(value => Math.Pow(value - (3 * draw.Inner * draw.Inner), 2)));
        while (run.Ledger is { } ledger)
        {
            now += secondsPerCall(now);
            for (long calls = Math.Min(4, ledger.OpenCalls); calls > 0; calls--)
            {
                run.Step(simulator, 1);
            }

            run.Expire();
        }

        return (run.State, now);
    }
}
