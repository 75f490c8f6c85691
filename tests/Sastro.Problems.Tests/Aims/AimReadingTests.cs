using System.Text.Json;
using Sastro.Core.Aims;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests.Aims;

public class AimReadingTests
{
    private const string Model = OneVariable + ", 'inputs': [{'name': 'u', 'distribution': 'uniform', 'min': 0, 'max': 1}]";
    private const string WithOutputs =
        Model + ", 'simulator': {'command': ['sim'], 'outputs': ['cost', {'name': 'flow', 'length': 3}]}";

    [Theory]
    [InlineData("mean(cots)", "unknown name \"cots\". Did you mean \"cost\"?")]
    [InlineData("mean(late)", "An output must be listed")]
    [InlineData("cost + x", "Write mean(cost)")]
    [InlineData("mean(cost) + u", "Write mean(u)")]
    [InlineData("sum(flow)", "Write mean(flow)")]
    [InlineData("mean(cost - mean(cost))", "cannot hold another")]
    [InlineData("cvar(cost)", "as in cvar(cost, 0.95)")]
    [InlineData("quantile(cost, 95)", "above 0 and below 1")]
    [InlineData("quantile(cost, x)", "above 0 and below 1")]
    [InlineData("mean(cost, u)", "takes one argument")]
    [InlineData("maen(cost)", "Did you mean \"mean\"?")]
    [InlineData("mean(flow)", "Write flow[1]")]
    [InlineData("mean(flow[4])", "from 1 to 3")]
    [InlineData("mean(flow[0])", "from 1 to 3")]
    public void A_wrong_aim_is_refused_with_its_place_and_the_mend(string aim, string mend)
    {
        string refusal = Refusal($"{WithOutputs}, 'minimize': '{aim}'");
        Assert.Matches(@"^run.json:1:\d+: minimize: ", refusal);
        Assert.Contains(mend, refusal);
    }

    [Theory]
    [InlineData(WithOutputs, "such as \"mean(cost)\"")]
    [InlineData(WithOutputs + ", 'minimize': 'x', 'derived': [{'name': 'd', 'formula': 'cost'}]", "only a statistic")]
    [InlineData(Model + ", 'objective': {'formula': 'mean(u)'}", "Put the statistic in \"minimize\"")]
    [InlineData(Model + ", 'minimize': 'mean(u)', 'goal': 'maximize'", "Remove \"goal\"")]
    [InlineData(Model + ", 'minimize': 'sd(x*u)', 'solver': 'sastro-df'", "Use the preset auto")]
    [InlineData(Model + ", 'simulator': {'command': ['sim'], 'outputs': ['u']}", "used twice")]
    [InlineData(Model + ", 'simulator': {'command': ['sim'], 'outputs': [{'name': 'a', 'length': 10001}]}", "1 to 10,000")]
    [InlineData("'variables': [{'name': 'x', 'min': -1, 'max': 1, 'log': true}], 'minimize': 'x'", "variables[0].log: \"x\"")]
    [InlineData("'variables': [{'name': 'x', 'start': 1, 'min': 0, 'log': true}], 'minimize': 'x'", "such as 1e-9")]
    public void So_is_a_file_whose_parts_do_not_fit(string members, string mend) => Assert.Contains(mend, Refusal(members));

    [Fact]
    public void The_limit_on_outputs_is_kept()
    {
        static string Listing(int count) => $"{Model}, 'minimize': 'mean(o0)', 'simulator': {{'command': ['sim'], 'outputs': "
            + $"[{string.Join(',', Enumerable.Range(0, count).Select(i => $"'o{i}'"))}]}}";
        Assert.Equal(1000, Parse(Listing(1000)).Plan.Outputs.Count);
        Assert.Contains("limit of 1,000", Refusal(Listing(1001)));
    }

    [Fact]
    public void Own_names_that_are_also_statistics_keep_working_and_what_is_written_twice_is_computed_once()
    {
        Aim aim = Parse("'variables': [{'name': 'mean', 'start': 2}, {'name': 'sd', 'start': 3}],"
            + "'derived': [{'name': 'd', 'formula': 'sd^2'}],"
            + "'minimize': 'mean(mean*sd) + d*sd(mean * sd) - mean( mean*sd )/mean'").Plan.Aim;
        Assert.Equal((2, 1), (aim.Statistics.Length, aim.Columns()));
        Assert.Equal(10 + (9 * 7) - 5, aim.Formula.Evaluate([2, 3], [10, 7]));
    }

    [Theory]
    [InlineData("round(x) + round(-x) + round(x - 0.1) + floor(x)*ceil(x)")]
    [InlineData("if(x > 2 and not x == 3, x^-3, 0) + min(x, 1, 2)*max(x, 0) - abs(-x)/sqrt(x) + x^0.3 + (x <= 1 or x != 2)")]
    [InlineData("exp(x) + log(x)*log10(x) + sin(x) - cos(x)*tan(x) + atan(x)*tanh(x) + lgamma(x) + normcdf(x)")]
    public void A_formula_means_the_same_outside_a_statistic_as_inside_and_when_it_is_stored(string formula)
    {
        Expression outside = Parse($"{OneVariable}, 'minimize': '{formula} + 0*mean(x)'").Plan.Aim.Formula;
        double inside = Parse($"{OneVariable}, 'minimize': 'mean({formula})'").Call([2.5]);
        Assert.Equal(inside, outside.Evaluate([2.5], [1]), 1e-12);
        Assert.Equal(outside.Terms, JsonSerializer.Deserialize<Expression>(JsonSerializer.Serialize(outside)).Terms);
    }

    [Fact]
    public void Halves_round_away_from_zero() =>
        Assert.Equal(
            [3, -3, 2], ((double[])[2.5, -2.5, 2.49]).Select(x => Parse($"{OneVariable}, 'minimize': 'round(x)'").Call([x])));

    [Theory]
    [InlineData("auto", 1)]
    [InlineData("auto", -1)]
    [InlineData("sastro-df", 1)]
    public void A_log_variable_starts_at_its_geometric_middle_and_is_found_decades_away(string preset, int sign)
    {
        (double a, double b) = (sign * 1e-9, sign * 10.0);
        Problem problem = Parse(FormattableString.Invariant(
            $"'variables': [{{'name': 'k', 'min': {Math.Min(a, b)}, 'max': {Math.Max(a, b)}, 'log': true}}],")
            + $"'solver': '{preset}', 'minimize': 'mean(log(abs(k)/3e-8)^2)'");
        Assert.Equal(sign * 1e-4, problem.Plan.Variables[0].Start, 1e-18);
        Assert.Equal(sign * 3e-8, StatisticTests.Solve(problem, 1).Solution["k"], 1e-13);
    }

    [Fact]
    public void A_run_that_gains_nothing_says_so_before_any_other_warning()
    {
        RunResult result =
            Optimizer.Solve(new OptimizationProblem { Variables = { new("x", 0), new("idle", 1) }, Minimize = "mean(x^2)" });
        Assert.StartsWith("The solution is no better than the start", result.Warnings[0]);
        Assert.Equal((2, new Interval(0, 0, 0)), (result.Warnings.Count, result.Gain));
    }
}
