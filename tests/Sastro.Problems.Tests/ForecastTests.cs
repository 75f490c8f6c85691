using Sastro.Core.Forecasting;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests;

public class ForecastTests
{
    [Theory]
    [InlineData("bakery", 2000, 1, false)]
    [InlineData("bakery", 2000, 64, false)]
    [InlineData("bakery", 2500, 16, true)]
    [InlineData("ex3", 300, 1, false)]
    [InlineData("ex3", 8000, 1, false)]
    [InlineData("ex3", 1_000_000, 1, false)]
    [InlineData("ex3", 100_000, 5000, false)]
    public void Rounds_and_waves_are_within_a_factor_of_three_of_a_real_run(string name, long budget, int parallel, bool isGlobal)
    {
        const int Slots = 64;
        Problem problem = RunFileReader.Parse(
            Files.ExampleSource(name),
            new(Budget: budget, Solver: Presets.Auto) { Parallel = parallel, Search = isGlobal ? SearchKind.Global : null });
        var forecast = Forecast.Of(problem.Plan);

        SolverState end = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State;

        Assert.InRange((double)forecast.Rounds / end.Waits, 1.0 / 3, 3);
        Assert.InRange((double)forecast.Waves(1) / end.Calls, 1.0 / 3, 3);

        // A round takes its calls over the slots, and less than one wave more.
        Assert.InRange(forecast.Waves(Slots), Math.Max(end.Waits, end.Calls / Slots) / 3, 3 * (end.Waits + (end.Calls / Slots)));
    }

    [Fact]
    public void A_search_without_noise_is_not_expected_to_spend_a_large_budget()
    {
        SearchPlan plan = Files.Parse(Files.Minimal + ", 'budget': 50000").Plan with { CensusRows = 1, Validation = 0 };

        Assert.InRange(Forecast.Of(plan).Calls, 3, 500);
    }

    [Theory]
    [InlineData(1, 1L, "", "")]
    [InlineData(2, 5L, "", ", 'parallel': 5")]
    [InlineData(2, 100L, ", 'min': 1, 'max': 1", "")]
    [InlineData(3, 500L, ", 'type': 'integer'", "")]
    [InlineData(2, 3000L, "", ", 'solver': 'sastro-df'")]
    [InlineData(1000, 100L, "", "")]
    [InlineData(1000, 1_000_000_000_000L, "", ", 'parallel': 100000")]
    public void Any_plan_has_a_forecast_within_its_budget(int variables, long budget, string kind, string more)
    {
        string list = string.Join(", ", Enumerable.Range(0, variables).Select(i => $"{{'name': 'x{i}', 'start': 1{kind}}}"));
        var forecast = Forecast.Of(
            Files.Parse($"'variables': [{list}], 'objective': {{'formula': 'x0^2'}}, 'budget': {budget}{more}").Plan);

        Assert.InRange(forecast.Calls, forecast.Rounds, budget);
        Assert.InRange(forecast.Waves(8), forecast.Rounds, forecast.Calls);
        Assert.InRange(forecast.Busy(8), 0, 1);
    }
}
