namespace Sastro.Problems.Tests.Data;

/// <summary>Dashes, dots and units, in a data set and in the observations of a fit alike.</summary>
public sealed class SpreadsheetHabitTests : IDisposable
{
    private const string BothReadings = "\"dash\": \"zero\" or \"dash\": \"missing\"";
    private readonly string folder = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("a,b\n5,1\n - ,2\n–3,3\n", ", 'dash': 'zero'", new[] { 5.0, 0, -3 })]
    [InlineData("a,b\n5,1\n—,2\n1e−1,3\n", ", 'dash': 'zero'", new[] { 5, 0, 0.1 })]
    [InlineData("a\n987\n1.234\n", ", 'decimal': ','", new[] { 987.0, 1234 })]
    [InlineData("a\n987\n1.234\n", ", 'decimal': '.'", new[] { 987, 1.234 })]
    [InlineData("a\n987\n1.234\n2.5\n", "", new[] { 987, 1.234, 2.5 })]
    [InlineData("a\n987\n1.234\n2500\n", "", new[] { 987, 1.234, 2500 })]
    [InlineData("a\n0\n1.234\n", "", new[] { 0, 1.234 })]
    [InlineData("a,b\n987,0.5\n1.234,1\n", "", new[] { 987, 1.234 })]
    [InlineData("a,b\n-,m/s\n1,2\n3,4\n", ", 'unitsRow': true", new[] { 1.0, 3 })]
    [InlineData("a\n[kg]\n1\n3\n", ", 'unitsRow': true", new[] { 1.0, 3 })]
    [InlineData("Title\n\na;b\nkg;m\n1,5;2\n3;4\n", ", 'unitsRow': true", new[] { 1.5, 3 })]
    [InlineData("Title,\na,b\n-,-\n1,2\n3,4\n", ", 'unitsRow': true", new[] { 1.0, 3 })]
    public void What_the_file_or_a_key_settles_is_read_without_a_word(string csv, string options, double[] expected)
    {
        (Problem data, Problem fit) = (Rows.Parse(csv, "x + a", options), Fit(csv, options));

        Assert.Equal(expected, data.Cells());
        Assert.Equal(expected, fit.Plan.Aim.Fit[0].Observed);
        Assert.Empty(data.Warnings.Concat(fit.Warnings));
    }

    [Theory]
    [InlineData("a,b\n5,1\n - ,2\n", "", BothReadings)]
    [InlineData("a,b\n5,1\n–,2\n", "", "rows.csv:3: row 2, column \"a\": a dash may be a zero")]
    [InlineData("a,b\nkg,m\n1,2\n", "", "rows.csv:2: this row looks like units")]
    [InlineData("a,b\n,m\n1,2\n", "", "\"unitsRow\": true")]
    [InlineData("a,b\n-,m\n1,2\n", ", 'dash': 'zero'", "looks like units")]
    [InlineData("a\nkg\n1\n2\n", "", "If that line holds units")]
    [InlineData("a,b\n7,8\n1,2\n", ", 'unitsRow': true", "rows.csv:2: this row holds numbers")]
    [InlineData("a,b\nkg,m\n", ", 'unitsRow': true", "no rows below these units")]
    public void What_is_open_is_refused_with_the_key_that_settles_it(string csv, string options, string expected)
    {
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Rows.Parse(csv, "x + a", options)).Message);
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Fit(csv, options)).Message);
    }

    [Theory]
    [InlineData("a,b\n5,1\n-,2\n-,3\n", BothReadings)]
    [InlineData("a,b\n,m\n5,2\n", "looks like units")]
    [InlineData("day,a\nMon,NA\nTue,5\n", "skipped 1 of 2 rows")]
    public void A_file_that_skip_has_always_read_is_still_read_and_the_warning_names_the_cause(string csv, string expected)
    {
        Problem problem = Rows.Parse(csv, "x + a", ", 'missing': 'skip'");

        Assert.Equal([5], problem.Cells());
        Assert.Single(problem.Warnings, warning => warning.Contains(expected));
    }

    [Fact]
    public void A_dash_that_is_said_to_be_missing_keeps_its_place_in_a_fit() =>
        Assert.Equal([5, double.NaN, 7], Fit("a\n5\n-\n7\n", ", 'dash': 'missing'").Plan.Aim.Fit[0].Observed);

    [Theory]
    [InlineData("a\n987\n1.234\n1.050\n875\n")]
    [InlineData("day,a\n1,987\n2,1.234\n3,1.050\n4,875\n")]
    public void Dots_that_may_be_thousands_give_a_warning(string csv) => Assert.All(
        [Rows.Parse(csv, "x + a"), Fit(csv, "")],
        problem => Assert.Matches("^rows.csv:3: \"1.234\" .* may set off thousands", Assert.Single(problem.Warnings)));

    private Problem Fit(string csv, string options)
    {
        File.WriteAllText(Path.Combine(folder, "rows.csv"), csv);
        string text = $"{{{Files.OneVariable}, 'simulator': {{'command': ['sim'], 'outputs': ['q']}}, "
            + $"'fit': [{{'output': 'q', 'observed': {{'file': 'rows.csv', 'column': 'a'{options}}}}}]}}";
        return RunFileReader.Parse(RunSource.Of(text.Replace('\'', '"'), "run.json", folder), new());
    }
}
