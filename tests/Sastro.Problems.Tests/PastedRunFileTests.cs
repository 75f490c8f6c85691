using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class PastedRunFileTests
{
    private const string Clean = """
        {"name": "a–b", "goal": "maximize", "budget": 100, "record": false, "solver": "tro-df", // it's 5" – or so
         "variables": [{"name": "x", "start": 1e-2, "min": -5, "max": 0.5}], "objective": {"formula": "-x - 1e-1"}}
        """;

    [Theory]
    [InlineData("", "", "", "")]
    [InlineData("-5", "\" -5 \"", "", "")]
    [InlineData("-5", "\"−5\"", "", "")]
    [InlineData("-5", "–5", "", "")]
    [InlineData("1e-", "1e−", "", "")]
    [InlineData("-x - ", "−x – ", "", "")]
    [InlineData("100", "\"1e2\"", "", "")]
    [InlineData("false", "\"False\"", "", "")]
    [InlineData("maximize", " maximize\u00A0", "", "")]
    [InlineData("tro-df", "tro–df", "", "")]
    [InlineData("\"min\": ", "\" min \":\u00A0", "", "")]
    [InlineData("{", "{\"description\": \"```\", ", "", "")]
    [InlineData("", "", "```json\n", "\n```\n")]
    [InlineData("", "", "Here's the \"file:\r\n\r\n~~~~ jsonc\r\n", "\r\n~~~~\r\nGood luck.")]
    [InlineData("", "", "```", "```")]
    [InlineData("", "", "```\n", "")]
    [InlineData("", "", "", "\n```")]
    [InlineData("", "", "/*\n```\nsastro run\n```\n*/", "")]
    public void A_file_as_people_paste_it_reads_as_the_clean_one(string clean, string pasted, string before, string after)
    {
        Problem problem = ParseText(before + (clean == "" ? Clean : Clean.Replace(clean, pasted)) + after);

        Assert.Equal([new Variable("x", 0.01, -5, 0.5)], problem.Plan.Variables);
        Assert.Equal(("a–b", Goal.Maximize, 100), (problem.Name, problem.Plan.Goal, problem.Plan.Budget));
        Assert.Equal(("tro-df", -2.1), (problem.Plan.Settings.Preset, problem.Call([2])));
    }

    [Theory]
    [InlineData("Try:\n```json\n{\"variables\": [{\"min\": –1, \"nmae\": 1}]}\n```", "run.json:3:28: variables[0].nmae")]
    [InlineData("```\n{}\n```\nor\n```\n{}\n```", "Keep only the block")]
    public void An_error_keeps_its_place_and_names_its_cause(string text, string expected) => Assert.Contains(
        expected,
        Assert.Throws<BadInputException>(() => ParseText(text.Replace("]}", "], \"minimize\": \"1\"}"))).Message);

    [Theory]
    [InlineData("1,5")]
    [InlineData("NaN")]
    [InlineData("1e999")]
    [InlineData("5 kg")]
    [InlineData("")]
    public void Other_text_is_no_number(string text) => Assert.Contains(
        "variables[0].start: expected a", Refusal($"'variables': [{{'name': 'x', 'start': '{text}'}}], 'minimize': 'x'"));
}
