using Sastro.Core;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests.Constraints;

public class GridReadingTests
{
    [Theory]
    [InlineData("'type': 'integer', 'min': 1.2, 'max': 1.8", "\"x\" has no whole number")]
    [InlineData("'values': []", "\"x\" has no value to take")]
    [InlineData("'values': [1, 2], 'min': 3", "\"x\" has no value to take")]
    [InlineData("'values': [1, 2], 'step': 1", "Keep one of the two")]
    [InlineData("'values': [1, 2.5], 'type': 'integer'", "whole")]
    [InlineData("'values': [1, 2], 'start': 7", "outside its bounds")]
    [InlineData("'start': 1, 'step': 0", "above 0")]
    [InlineData("'start': 1, 'step': 0.5, 'type': 'integer'", "whole and above 0")]
    [InlineData("'start': 1, 'step': 1e-20", "too fine")]
    [InlineData("'start': 1, 'step': 1, 'type': 'continuous'", "a continuous variable has no")]
    [InlineData("'start': 1, 'type': 'intger'", "integer")]
    [InlineData("'values': [0, 1, 10], 'log': true", "cannot be zero")]
    public void A_bad_grid_is_refused_with_its_place(string keys, string expected)
    {
        string refusal = Files.Refusal(With(keys));
        Assert.Contains("variables[0]", refusal);
        Assert.Contains(expected, refusal);
    }

    [Fact]
    public void A_preset_of_the_paper_refuses_a_grid_by_name() => Assert.Contains(
        "cannot take discrete variables, such as \"x\"",
        Files.Refusal(With("'start': 1, 'type': 'integer'"), new(Solver: "sastro-df")));

    [Fact]
    public void A_constraint_that_no_grid_point_meets_is_refused_by_name() => Assert.Contains(
        "on the variables' grids was found that meets \"2*x == 7\"",
        Files.Refusal($"{With("'type': 'integer', 'min': 0, 'max': 9")}, 'constraints': ['2*x == 7']"));

    [Theory]
    [InlineData("'min': 1, 'max': 1.22, 'step': 0.05", "1 1.05 1.1 1.15 1.2")]
    [InlineData("'min': -0.3, 'max': 0.1, 'step': 0.1", "-0.3 -0.2 -0.1 0 0.1")]
    [InlineData("'min': 0.5, 'max': 3.5, 'type': 'integer'", "1 2 3")]
    [InlineData("'min': 1, 'max': 8, 'type': 'integer', 'step': 3", "1 4 7")]
    [InlineData("'values': [40, 25, 32, 25, 80], 'max': 50", "25 32 40")]
    [InlineData("'values': [1e15, 7e15, 0.001], 'log': true", "0.001 1000000000000000 7000000000000000")]
    [InlineData("'min': 1, 'max': 4, 'type': 'integer', 'log': true", "1 2 3 4")]
    public void A_grid_holds_just_the_numbers_that_a_person_would_write(string keys, string expected)
    {
        Variable variable = Files.Parse(With(keys)).Plan.Variables[0];
        Grid grid = new(variable);
        IEnumerable<double> values = Enumerable.Range(-9, 19).Select(places => grid.Nearest(variable.Start, places)).Distinct();
        Assert.Equal(expected, string.Join(' ', values.Select(ExactDoubleConverter.Format)));
    }

    [Fact]
    public void A_start_off_its_grid_is_moved_with_a_note()
    {
        Problem problem = Files.Parse(With("'start': 45.5, 'values': [25, 40, 50]"));
        Assert.Equal([50], problem.Plan.Start());
        Assert.EndsWith("the start 45.5 of \"x\" is off its grid, so it is moved to 50.", Assert.Single(problem.Warnings));
    }

    [Fact]
    public void A_start_that_a_constraint_moves_stays_on_its_grid_and_is_not_rounded_in_the_note()
    {
        Problem problem = Files.Parse($"{With("'start': 1234500, 'type': 'integer'")}, 'constraints': ['x >= 1234566.5']");
        Assert.Equal([1234567], problem.Plan.Start());
        Assert.EndsWith("moved to x = 1234567.", Assert.Single(problem.Warnings));
    }

    private static string With(string keys) => $"'variables': [{{'name': 'x', {keys}}}], 'objective': {{'formula': 'x^2'}}";
}
