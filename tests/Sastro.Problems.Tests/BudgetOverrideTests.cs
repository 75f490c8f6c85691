namespace Sastro.Problems.Tests;

public class BudgetOverrideTests
{
    [Theory]
    [InlineData(20_000, 500)]
    [InlineData(300, 15)]
    [InlineData(20, 0)]
    public void A_written_validation_gives_way_to_a_budget_that_cannot_hold_it(long budget, long validation)
    {
        var bakery = RunSource.Read(Path.Combine(AppContext.BaseDirectory, "examples", "bakery.json"));

        Assert.Equal(validation, RunFileReader.Parse(bakery, new(Budget: budget)).Plan.Validation);
    }
}
