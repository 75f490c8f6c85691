using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class StartFromTests
{
    [Theory]
    [InlineData("'start': 1", "0.30000000000000004", 0.1 + 0.2, "")]
    [InlineData("'start': 1, 'max': 5", "7", 5, "from 7 to 5 (outside its bounds)")]
    [InlineData("'min': 2, 'max': 2", "7", 2, "it is fixed")]
    [InlineData("'start': 1.02, 'type': 'integer'", "6.7", 7, "off its grid")]
    [InlineData("'start': 1, 'step': 0.25", "-0.3", -0.25, "off its grid")]
    [InlineData("'values': [25, 32, 40]", "38", 40, "off its grid")]
    [InlineData("'min': 1e-9, 'max': 1, 'log': true", "-4", 1e-9, "outside its bounds")]
    [InlineData("'start': 3, 'log': true", "0", 3, "cannot reach or cross zero")]
    public void A_value_is_kept_to_the_bit_or_moved_with_a_note(string keys, string value, double start, string note)
    {
        Problem problem = Parse($"'variables': [{{'name': 'x', {keys}}}], 'minimize': 'x'", From($"{{'x': {value}}}"));

        Assert.Equal(start, problem.Plan.Variables[0].Start);
        Assert.Equal(note == "" ? 0 : 1, problem.Warnings.Count);
        Assert.All(problem.Warnings, warning => Assert.Contains(note, warning));
    }

    [Theory]
    [InlineData("'start': 50", "1e-12", 50)]
    [InlineData("'start': 0, 'min': 0", "1e-12", 1)]
    [InlineData("'start': 50", "900", 900)]
    [InlineData("'start': 50, 'scale': 2", "900", 2)]
    public void The_scale_does_not_shrink_with_the_solution(string keys, string value, double scale) => Assert.Equal(
        scale,
        SearchBox.ScaleOf(
            Parse($"'variables': [{{'name': 'x', {keys}}}], 'minimize': 'x'", From($"{{'x': {value}}}")).Plan.Variables[0]));

    [Fact]
    public void Names_are_matched_and_known_constraints_hold()
    {
        Problem problem = Parse(
            "'variables': [{'name': 'new', 'start': 4}, {'name': 'x', 'start': 1}], 'minimize': 'x + new', "
                + "'constraints': ['x <= 3']",
            From("{'x': 9, 'old': 2}"));

        Assert.Equal(4, problem.Plan.Variables[0].Start, 1e-6);
        Assert.InRange(problem.Plan.Variables[1].Start, 2.9, 3);
        Assert.Collection(
            problem.Warnings,
            warning => Assert.Contains("has no value for \"new\"", warning),
            warning => Assert.Contains("also has \"old\"", warning),
            warning => Assert.Contains("breaks \"x <= 3\"", warning));
    }

    [Theory]
    [InlineData("{'X': 1}", "has none of this file's variables")]
    [InlineData("{'x': 1e999}", "finite number")]
    [InlineData("{'x': 1, 'x': 2}", "finite number")]
    [InlineData("[1]", "finite number")]
    public void A_solution_that_is_of_no_use_is_refused(string solution, string expected) =>
        Assert.Contains(expected, Refusal(Minimal, From(solution)));

    private static RunOverrides From(string solution) => new() { From = new("first", solution.Replace('\'', '"')) };
}
