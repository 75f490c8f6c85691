namespace Sastro.Integration.Tests.Console;

public sealed class BadInputTests : IDisposable
{
    private const string Good = """{"variables": [{"name": "x", "start": 1}], "objective": {"formula": "x^2"}, "budget": 200}""";
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Theory]
    [InlineData("run misspelt.json", "misspelt.json:1:")]
    [InlineData("check absent.json", "no such file")]
    [InlineData("run good.json --budget many", "--budget is \"many\"")]
    [InlineData("run good.json --budget 1,5", "--budget is \"1,5\"")]
    [InlineData("run good.json --slots 0", "from 1 to")]
    [InlineData("run good.json --solver sastro", "sastro-df")]
    [InlineData("run good.json --id ../up", "--id is \"../up\"")]
    [InlineData("run --buget 5 good.json", "Did you mean --budget?")]
    [InlineData("estimate good.json --samples 1", "--samples")]
    [InlineData("rnu good.json", "Did you mean run?")]
    [InlineData("status nobody", "There is no run \"nobody\"")]
    [InlineData("result nobody", "another folder")]
    [InlineData("resume nobody", "There is no run \"nobody\"")]
    [InlineData("delete nobody", "There is no run \"nobody\"")]
    public async Task Bad_input_is_named_and_nothing_is_stored(string commandLine, string expected)
    {
        place.Write("good.json", Good);
        place.Write("misspelt.json", Good.Replace("budget", "budgte", StringComparison.Ordinal));

        Outcome outcome = (await place.RunAsync([.. commandLine.Split(' '), "--json"])).Expect(2);

        Assert.Contains(expected, outcome.Error);
        Assert.Contains(expected, (string)outcome.Json["error"]);
        Assert.DoesNotContain("   at ", outcome.Error);
        Assert.False(Directory.Exists(place.StoreFolder));
    }

    [Fact]
    public async Task A_store_that_is_no_database_is_reported_and_left_alone()
    {
        Directory.CreateDirectory(place.StoreFolder);
        string text = string.Concat(Enumerable.Repeat("precious ", 500));
        place.Write(".sastro/sastro.db", text);

        Assert.Contains("cannot be used", (await place.RunAsync("run", place.Write("good.json", Good))).Expect(3).Error);
        Assert.Equal(text, File.ReadAllText(place.PathOf(".sastro/sastro.db")));
    }

    [Fact]
    public async Task A_name_stays_text_in_the_terminal_and_in_the_id()
    {
        place.Write("odd.json",
            Good.Replace("\"budget\"", "\"name\": \"../<script>[red]\\u001b[2J\", \"budget\"", StringComparison.Ordinal));

        Outcome run = (await place.RunAsync("run", "odd.json")).Expect(0);
        Outcome list = (await place.RunAsync("list")).Expect(0);

        Assert.DoesNotContain('\u001b', run.Output + run.Error + list.Output);
        Assert.Matches(@"\nscript-red-2j-\w+ .*\.\./<script>\[red\]", list.Output);
    }

    [Fact]
    public async Task A_formula_that_fails_at_the_start_fails_the_run()
    {
        Outcome outcome = await place.RunAsync(
            "run", place.Write("nan.json", Good.Replace("x^2", "sqrt(-x)", StringComparison.Ordinal)), "--json");

        Assert.Equal("failed", (string)outcome.Expect(1).Json["status"]);
        Assert.Contains("failed at the start values", outcome.Error);
    }
}
