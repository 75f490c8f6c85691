using Sastro.Core.Results;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests;

/// <summary>What a result says of its variables, and of whether it is finished, against closed forms.</summary>
public class AppraisalTests
{
    private const string Three =
        "'variables': [{'name': 'a', 'start': 1, 'min': 0, 'max': 10}, {'name': 'b', 'start': 1, 'min': 0, 'max': 10}, "
        + "{'name': 'c', 'start': 1, 'min': 0, 'max': 10}]";

    private const string Noise =
        "'inputs': [{'name': 'U', 'distribution': 'exponential', 'mean': 1}, {'name': 'V', 'distribution': 'exponential', 'mean': 1}]";

    [Theory]
    [InlineData("'minimize': 'mean((a - 4*U)^2 + (b - 2*V)^2 + (c - a - U)^2)'", 4, 2, 5)]
    [InlineData("'minimize': 'mean((a - 4*U)^2 + (b - 4*V)^2 + (c - U)^2)', 'constraints': ['a + b <= 6']", 3, 3, 1)]
    [InlineData("'minimize': '(mean(a*U) - 3)^2 + (mean(b + V) - 5)^2 + (mean(a + c*V) - 5)^2'", 3, 4, 2)]
    public void Ranges_hold_the_true_optimum_and_are_not_much_wider_than_the_answers_scatter(string aim, params int[] best)
    {
        RunResult[] runs =
            [.. Enumerable.Range(1, 30).Select(seed => Solve($"{Three}, {Noise}, {aim}, 'solver': {{'sampler': 'plain'}}", 4000, seed))];
        foreach ((string name, int truth) in ((string[])["a", "b", "c"]).Zip(best))
        {
            VariableResult[] ranges = [.. runs.Select(run => run.Variables[name]).Where(each => each.Low is not null)];
            double scatter = 3.92 * Math.Sqrt(runs.Average(run => Math.Pow(run.Solution[name] - truth, 2)));
            Assert.InRange(ranges.Length, 24, 30);
            Assert.InRange(ranges.Average(each => each.Low <= truth && truth <= each.High ? 1 : 0), 0.85, 1);
            Assert.InRange(ranges.Select(each => each.High.Value - each.Low.Value).Order().ElementAt(ranges.Length / 2), 0, 4 * scatter);
        }
    }

    [Theory]
    [InlineData("minimize", "2*(a - 4)^2 + 5*(b - 2)^2", 2, 5)]
    [InlineData("maximize", "-2*(a - 4)^2 - 5*(b - 2)^2", 2, 5)]
    [InlineData("minimize", "abs(a - 4) + 3*abs(b - 2)", 1, 3)]
    public void An_effect_is_the_loss_from_one_scale_and_an_unused_variable_does_not_matter(
        string goal, string formula, double ofA, double ofB)
    {
        RunResult run = Solve($"{Three}, 'goal': '{goal}', 'objective': {{'formula': '{formula}'}}", 2000);
        Assert.Equal(ofA, run.Variables["a"].Effect.Value, 0.05);
        Assert.Equal(ofB, run.Variables["b"].Effect.Value, 0.05);
        Assert.Equal([true, true, false], run.Variables.Values.Select(each => each.Matters));
        Assert.Null(run.Variables["c"].Low);
        Assert.All(run.Variables.Values, each => Assert.Empty(each.TradesWith));
        Assert.Equal(4, run.Variables["a"].Slice.MinBy(point => point.Loss).At, 1e-3);
        Assert.True(run.Settled);
    }

    [Fact]
    public void Rates_that_are_seen_only_as_a_product_trade_off_and_have_no_range()
    {
        RunResult[] runs = [.. Enumerable.Range(1, 20)
            .Select(seed => Solve($"{Three}, {Noise}, 'minimize': '(mean(a*b*U) - 6)^2 + (mean(c + V) - 5)^2'", 1000, seed))];
        Assert.InRange(runs.Count(run => string.Join('|', run.Variables.Values.SelectMany(each => each.TradesWith)) == "b|a"), 17, 20);
        Assert.InRange(runs.Count(run => run.Variables["a"].Low is null), 17, 20);
    }

    [Fact]
    public void Bounds_grids_logs_and_held_variables_are_reported_in_the_users_units()
    {
        RunResult run = Solve(
            "'variables': [{'name': 'n', 'start': 3, 'min': 1, 'max': 7.5, 'step': 2}, {'name': 'h', 'start': 2, 'min': 2, 'max': 2}, "
            + "{'name': 'k', 'start': 1, 'min': 1e-6, 'max': 1e4, 'log': true}], "
            + "'objective': {'formula': '-h*n + (log(k) - log(0.01))^2'}", 2000);
        Assert.Equal([true, false, false], run.Variables.Values.Select(each => each.AtBound));
        Assert.Equal([5, 7], run.Variables["n"].Slice.Select(point => point.At));
        Assert.Equal(4, run.Variables["n"].Effect.Value, 0.1);
        Assert.Null(run.Variables["n"].Low);
        Assert.Null(run.Variables["h"].Effect);
        Assert.Equal(0.1, run.Variables["k"].Slice[^1].At, 1e-3);
    }

    [Fact]
    public void A_variable_that_only_a_constraint_feels_matters()
    {
        RunResult run = Solve($"{Three}, {Noise}, 'minimize': 'a', 'constraints': ['mean(U*(12 - b) - a) <= 0']", 4000);
        Assert.Equal([true, true, false], run.Variables.Values.Select(each => each.Matters));
    }

    [Theory]
    [InlineData("auto", 40, false)]
    [InlineData("auto", 20000, true)]
    [InlineData("sastro-df", 100, false)]
    public void A_run_is_settled_only_once_little_is_left(string solver, long budget, bool isSettled)
    {
        RunResult run = Solve(
            $"{Three}, {Noise}, 'solver': '{solver}', 'minimize': 'mean((a - 4*U)^2 + 9*(b - a*V)^2/16 + (c - b - 3)^2)'", budget);
        Assert.Equal(isSettled, run.Settled);
    }

    [Fact]
    public void A_search_that_missed_the_noise_is_not_settled_and_gives_no_range()
    {
        RunResult run = Solve(
            "'variables': [{'name': 'x', 'start': 12, 'min': 0}], 'inputs': [{'name': 'U', 'distribution': 'exponential', 'mean': 1}], "
            + "'minimize': 'mean((x - 1)^2 + 50*max(U - x, 0))', 'validation': 10", 22);
        Assert.False(run.Settled);
        Assert.Null(run.Variables["x"].Low);
    }

    [Fact]
    public void Advice_is_a_command_in_which_the_files_name_stays_one_word()
    {
        string keys = $"{Three}, {Noise}, 'minimize': 'mean((a - 12*U)^2 + (b - 2*V)^2 + (c + 1)^2)'";
        Assert.Equal(
            [
                "sastro run './-it'\\''s  # $HOME.json' --from r", "sastro run './-it'\\''s  # $HOME.json' --search global --budget 5000",
                "sastro report r --out r.html",
            ],
            Commands(Solve(keys, 5000), "-it's  # $HOME.json", isOnCluster: false));
        Assert.EndsWith("# if you can widen the bounds of a", Advise(Solve(keys, 5000), "p.json", isOnCluster: true)[0]);
        Assert.Equal("sastro resume r --cluster --budget 48", Commands(Solve(keys, 12), null, isOnCluster: true)[0]);
        Assert.Equal(["sastro resume r"], Commands(Solve(keys, 12) with { Status = RunStatus.Cancelled }, "p.json", isOnCluster: false));

        string[] Advise(RunResult run, string file, bool isOnCluster) => Advice.For(run, Files.Parse(keys, new(1, run.Budget)).Plan, file, null, isOnCluster);

        string[] Commands(RunResult run, string file, bool isOnCluster) =>
            [.. Advise(run, file, isOnCluster).Select(line => line[..line.LastIndexOf("  # ", StringComparison.Ordinal)])];
    }

    /// <summary>A long round is asked for in parts. Parts with other draws than the centre's would make the aim look rough.</summary>
    [Theory]
    [InlineData("plain")]
    [InlineData("sobol")]
    [InlineData("latin-hypercube")]
    public void The_parts_of_a_level_are_the_draws_of_the_whole(string sampler)
    {
        RunResult run = Solve(
            $"{Three}, {Noise}, 'minimize': 'mean((a - 4*U)^2 + (b - 2*V)^2 + (c - a - U)^2)', 'solver': {{'sampler': '{sampler}'}}", 4000);
        Assert.Equal([2, 1, 1], run.Variables.Values.Select(each => Math.Round(each.Effect.Value)));
    }

    private static RunResult Solve(string keys, long budget, int seed = 1)
    {
        Problem problem = Files.Parse(keys, new(seed, budget));
        SolverState end = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State;
        return ResultBuilder.Build("r", problem.Name, new(problem.Plan), end, null, []);
    }
}
