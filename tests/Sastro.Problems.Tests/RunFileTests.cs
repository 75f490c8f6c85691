using System.Text.Json;
using CsCheck;
using Sastro.Core.Solving;
using Sastro.Problems.Reading;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class RunFileTests
{
    private const string Objective = "'objective': {'formula': 'x'}";

    [Fact]
    public void The_bakery_is_read_as_written()
    {
        Problem problem = Example("bakery");
        SearchPlan plan = problem.Plan;
        Assert.Equal(("bakery", Goal.Maximize, 1), (problem.Name, plan.Goal, plan.NoiseDimensions));
        Assert.Equal((10_000, 500, 1, 0), (plan.Budget, plan.Validation, plan.Seed, plan.Retries));
        Assert.Equal([new Variable("order", 10, 0, 500)], plan.Variables);
        Assert.Equal((9 * Math.Exp(4)) - 300, problem.Call([60], 0.5), 1e-12);
        Assert.Equal("formula 9*sold - 5*order", problem.Simulator.Describe());
        Assert.Equal(["demand ~ lognormal(mu = 4, sigma = 0.3)", "sold = min(order, demand)"], problem.Inputs.Describe());
    }

    [Fact]
    public void What_is_left_out_has_its_default()
    {
        Problem problem = Parse(Minimal + ", '$schema': 'run.schema.json', 'seed': null");
        SearchPlan plan = problem.Plan;
        Assert.Equal(("run", Goal.Minimize, Regime.Chebyshev), (problem.Name, plan.Goal, plan.InputRegime));
        Assert.Equal((10_000, 500, 1), (plan.Budget, plan.Validation, plan.Seed));
        Assert.Equal(Presets.Default, plan.Settings);
        Assert.Equal(9, problem.Call([3]));
    }

    [Fact]
    public void Keys_take_any_case_and_the_text_takes_comments_and_trailing_commas()
    {
        Problem problem = Parse("""
            // A comment.
            'GOAL': 'Maximize', /* another */
            'Variables': [{'Name': 'unit cost', 'START': 2, 'Scale': 0.5,}, {'name': 'k', 'min': 4, 'max': 4},],
            'objective': {'FORMULA': '[unit cost] * k'}, 'budget': 1e3, 'seed': 9223372036854775807,
            """);
        Assert.Equal([new Variable("unit cost", 2, Scale: 0.5), new Variable("k", 4, 4, 4)], problem.Plan.Variables);
        Assert.Equal((Goal.Maximize, 1000, long.MaxValue), (problem.Plan.Goal, problem.Plan.Budget, problem.Plan.Seed));
        Assert.Equal(8, problem.Call([2, 4]));
    }

    [Theory]
    [InlineData("", 1, 0)]
    [InlineData("", 39, 0)]
    [InlineData("", 40, 2)]
    [InlineData("", 1_000_000, 50_000)]
    [InlineData("'validation': 0", 1_000_000, 0)]
    [InlineData("'validation': 70", 1_000_000, 70)]
    public void Only_a_default_validation_follows_the_budget_option(string validation, long budget, long expected)
    {
        SearchPlan plan = Parse($"{Minimal}, 'budget': 100, 'seed': 3, {validation}", new(Seed: 8, Budget: budget)).Plan;
        Assert.Equal((budget, expected, 8), (plan.Budget, plan.Validation, plan.Seed));
    }

    [Fact]
    public void The_solver_option_replaces_only_the_preset()
    {
        SolverSettings plain = Presets.Find("tro-df")!;
        Assert.Equal(plain, Parse($"{Minimal}, 'solver': 'tro-df'").Plan.Settings);
        Assert.Equal(
            plain with { Shrink = 0.25 },
            Parse($"{Minimal}, 'solver': {{'shrink': 0.25, 'preset': 'sastro-df-3'}}", new(Solver: "tro-df")).Plan.Settings);
    }

    [Fact]
    public void Every_constant_of_the_solver_has_a_key_that_sets_it_alone()
    {
        var properties = typeof(SolverSettings).GetProperties().Where(property => property.CanWrite).ToArray();
        Assert.Equal(properties.Select(p => JsonNamingPolicy.CamelCase.ConvertName(p.Name)).Order(), SolverReader.Keys.Order());
        foreach (var property in properties.Where(property => property.Name != nameof(SolverSettings.Preset)))
        {
            Type type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
            string value = type.IsEnum ? $"'{JsonNamingPolicy.KebabCaseLower.ConvertName(Enum.GetNames(type)[0])}'"
                : type == typeof(bool) ? "false"
                : type == typeof(int) || property.Name is "Expand" or "MaxRadius" ? "7" : "0.375";
            SolverSettings settings = Parse($"{Minimal}, 'solver': {{'{property.Name}': {value}}}").Plan.Settings;
            Assert.Equal([property], properties.Where(p => !Equals(p.GetValue(settings), p.GetValue(Presets.Default))));
        }
    }

    [Theory]
    [InlineData("{'kappa': 2, 'shrink': 0.7}", "the preset auto does not use kappa.")]
    [InlineData("{'preset': 'tro-df', 'shareDraws': true, 'kappa': 2}", "the preset tro-df does not use shareDraws.")]
    public void A_constant_of_another_preset_gives_a_warning(string solver, string warning) =>
        Assert.Contains(warning, Assert.Single(Parse($"{Minimal}, 'solver': {solver}").Warnings));

    [Theory]
    [InlineData("'solver': {'shareDraws': 'no'}", "solver.shareDraws: expected true or false")]
    [InlineData("'budgte': 5", "budgte: unknown key \"budgte\". Did you mean \"budget\"?")]
    [InlineData("'seed': 1, 'Seed': 2", "the key \"Seed\" is given twice, first on line 1")]
    [InlineData("'goal': 'maximise'", "Did you mean \"maximize\"?")]
    [InlineData("'name': ' '", "name: expected a name that is not blank")]
    [InlineData("'budget': 0", "budget: expected a whole number from 1 to 1,000,000,000,000, but found 0.")]
    [InlineData("'budget': 10.5", "but found 10.5")]
    [InlineData("'budget': '1,000'", "but found the text \"1,000\"")]
    [InlineData("'budget': 1e400", "but found 1e400")]
    [InlineData("'budget': NaN", "numbers are finite")]
    [InlineData("'seed': -1", "seed: expected a whole number from 0")]
    [InlineData("'validation': 1", "or at least 2 calls, but found 1")]
    [InlineData("'budget': 50, 'validation': 50", "fewer calls than the budget of 50")]
    [InlineData("'solver': 'sastro'", "Did you mean \"sastro-df\"?")]
    [InlineData("'solver': {'shrnk': 0.5}", "solver.shrnk: unknown key \"shrnk\". Did you mean \"shrink\"?")]
    [InlineData("'solver': {'shrink': 1}", "solver.shrink: expected a number above 0 and below 1, but found 1.")]
    [InlineData("'solver': {'maxRadius': 0.5}", "at least initialRadius, which is 1")]
    [InlineData("'solver': {'minRadius': 1}", "below initialRadius")]
    [InlineData("'solver': {'initialRadius': 1e-9}", "solver.initialRadius: expected a number above minRadius")]
    [InlineData("'solver': {'regime': 'exponential'}", "\"tailRate\" is missing")]
    [InlineData("'solver': {'regime': 'exponential', 'tailRate': 2, 'growthRate': 1}", "twice growthRate, but found 2")]
    [InlineData(
        "'derived': [{'name': 'x', 'formula': '1'}]", "derived[0].name: the name \"x\" is used twice, first at variables[0]")]
    [InlineData("'derived': [{'name': 'a', 'formula': 'b'}, {'name': 'b', 'formula': 'a'}]", "\"b\" is not defined yet")]
    [InlineData("'inputs': {}", "inputs: expected a list")]
    [InlineData("'inputs': [3]", "inputs[0]: expected an object")]
    [InlineData("'seed': 1 'budget': 9", "A comma or a colon may be missing")]
    public void A_bad_setting_is_refused(string members, string expected) =>
        Assert.Contains(expected, Refusal($"{Minimal}, {members}"));

    [Theory]
    [InlineData("", "variables: the list is empty")]
    [InlineData("{'nmae': 'x', 'start': 1}", "Did you mean \"name\"?")]
    [InlineData("{'name': 'x'}", "variables[0]: \"start\" is missing")]
    [InlineData(
        "{'name': 'x', 'start': 9, 'min': 0, 'max': 5}", "start 9 of \"x\" is outside its bounds. Give a start from 0 to 5.")]
    [InlineData("{'name': 'x', 'start': -1, 'min': 0}", "Give a start of at least 0.")]
    [InlineData("{'name': 'x', 'start': 1, 'max': 0}", "Give a start of at most 0.")]
    [InlineData("{'name': 'x', 'start': 1, 'min': 2, 'max': 0}", "min 2 is above max 0")]
    [InlineData("{'name': 'x', 'start': 1e999}", "expected a finite number")]
    [InlineData("{'name': 'x', 'start': 1, 'scale': 0}", "scale: expected a number above 0")]
    [InlineData("{'name': 'x', 'start': 1}, {'name': 'x', 'start': 1}", "variables[1].name: the name \"x\" is used twice")]
    public void A_bad_variable_is_refused(string entries, string expected) =>
        Assert.Contains(expected, Refusal($"'variables': [{entries}], {Objective}"));

    [Theory]
    [InlineData("null", "\"objective\" is missing")]
    [InlineData("'x^2'", "expected an object such as")]
    [InlineData("{}", "the objective names no simulator")]
    [InlineData("{'formula': 3}", "objective.formula: expected text")]
    [InlineData("{'formula': 'x', 'builtin': 'ex1'}", "Keep one")]
    [InlineData("{'builtin': 'portfolo'}", "Did you mean \"portfolio\"?")]
    public void A_bad_objective_is_refused(string objective, string expected) =>
        Assert.Contains(expected, Refusal($"{OneVariable}, 'objective': {objective}"));

    [Fact]
    public void A_bad_option_is_refused_by_its_name()
    {
        Assert.StartsWith("--budget: expected a whole number from 1", Refusal(Minimal, new(Budget: 0)));
        Assert.StartsWith("--seed: expected a whole number from 0", Refusal(Minimal, new(Seed: -1)));
        Assert.StartsWith(
            "--solver: unknown preset \"trodf\". Did you mean \"tro-df\"?", Refusal(Minimal, new(Solver: "trodf")));
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void An_error_in_a_formula_names_its_line_and_column(string newline) => Assert.StartsWith(
        "run.json:3:44: objective.formula: unknown name \"grösse\". Did you mean \"größe\"?",
        Refusal($"{newline}'variables': [{{'name': 'größe', 'start': 1}}],"
            + $"{newline}'objective': {{'formula': 'gr\\u00f6ße\\t + 1+grösse'}}"));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("[]", "expected an object")]
    [InlineData("{\"name\": ", "ends too early")]
    [InlineData("{'name': 1}", "plain double quotes")]
    [InlineData("{\"name\": \"C:\\dir\"}", "Write a backslash")]
    [InlineData("{\"name\": \"\\ud800\"}", "surrogate")]
    [InlineData("{} {}", "invalid JSON")]
    public void Text_that_is_no_run_file_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => ParseText(text)).Message);

    [Fact]
    public void The_limits_are_exact_and_named()
    {
        static string Many(int count, string rest) =>
            string.Join(',', Enumerable.Range(0, count).Select(i => FormattableString.Invariant($"{{'name': 'n{i}', {rest}}}")));
        static string Variables(int count) => $"'variables': [{Many(count, "'start': 1")}], 'objective': {{'formula': 'n0'}}";
        static string Inputs(int count) => WithInputs(Many(count, "'distribution': 'exponential', 'mean': 1"));

        Assert.Equal(1000, Parse(Variables(1000)).Plan.Variables.Count);
        Assert.Contains("1,001 variables are more than the limit of 1,000", Refusal(Variables(1001)));
        Assert.Equal(1000, Parse(Inputs(1000)).Plan.NoiseDimensions);
        Assert.Contains("1,001 inputs are more than the limit of 1,000", Refusal(Inputs(1001)));
        Assert.Single(Parse(Minimal.PadRight((1 << 20) - 2)).Plan.Variables);
        Assert.Contains("limit of 1 MB", Refusal(Minimal.PadRight((1 << 20) - 1)));
        Assert.Contains("limit of 32", Refusal("'name': " + new string('[', 100_000)));
    }

    [Fact]
    public void Names_that_the_objective_does_not_reach_give_warnings()
    {
        Problem problem = Parse("""
            'variables': [{'name': 'x', 'start': 1}, {'name': 'y', 'start': 1}, {'name': 'held', 'min': 1, 'max': 1}],
            'inputs': [{'name': 'A', 'distribution': 'poisson', 'mean': 'x'},
                       {'name': 'B', 'distribution': 'poisson', 'mean': 'y'}],
            'derived': [{'name': 'c', 'formula': 'A'}, {'name': 'd', 'formula': 'B'}, {'name': 'e', 'formula': 'd'}],
            'objective': {'formula': 'c'}
            """);
        Assert.Collection(
            problem.Warnings,
            warning => Assert.Contains("the variable \"y\".", warning),
            warning => Assert.Contains("the input \"B\".", warning),
            warning => Assert.Contains("the derived values \"d\", \"e\".", warning));
    }

    [Theory]
    [InlineData("'start': 1, 'min': -1e20, 'max': 1e20", true)]
    [InlineData("'start': 0, 'min': 0, 'max': 1.7e308", true)]
    [InlineData("'start': 1, 'min': -1e20, 'max': 1e20, 'scale': 1", false)]
    [InlineData("'start': 1e12, 'min': 0, 'max': 1e13", false)]
    [InlineData("'start': 1, 'min': -1e6, 'max': 1e6", true)]
    [InlineData("'start': 0, 'min': 0, 'max': 1e5", false)]
    [InlineData("'min': 1e20, 'max': 1e20", false)]
    public void Bounds_that_stand_for_none_give_a_warning_unless_the_preset_is_auto(string keys, bool warns)
    {
        string members = $"'variables': [{{'name': 'x', {keys}}}], 'objective': {{'formula': 'x^2'}}";
        Assert.Empty(Parse(members).Warnings);
        Assert.Equal(warns, Parse(members + ", 'solver': 'sastro-df'").Warnings
            .Any(warning => warning.Contains("the bounds of \"x\" are so far apart", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("<script>")]
    [InlineData("=1+1")]
    [InlineData("../a\u001b[2J\n]b")]
    public void A_name_stays_text(string name)
    {
        string quoted = JsonSerializer.Serialize(name);
        string formula = JsonSerializer.Serialize($"[{name.Replace("]", "]]")}] + 1");
        string Text(int start) => FormattableString.Invariant(
            $$"""
            { "name": {{quoted}}, "variables": [{"name": {{quoted}}, "start": {{start}}, "max": 5}],
              "objective": { "formula": {{formula}} } }
            """);
        Problem problem = ParseText(Text(1));
        Assert.Equal((name, name, 3), (problem.Name, problem.Plan.Variables[0].Name, problem.Call([2])));
        Assert.DoesNotContain(problem.Simulator.Describe(), char.IsControl);
        Assert.DoesNotContain(Assert.Throws<BadInputException>(() => ParseText(Text(9))).Message, char.IsControl);
    }

    [Theory]
    [InlineData("bakery")]
    [InlineData("rosenbrock")]
    [InlineData("portfolio")]
    public void A_damaged_file_is_read_or_refused_in_one_line_with_a_place(string example)
    {
        string text = ExampleSource(example).Text;
        string[] pieces =
        [
            "", "\"", ",", ":", "{", "}", "[", "]", "null", "-", "0", "e9", "\\", "\\u00e9",
            "/*", "//", "\n", "é", "😀", "\ud800", "\0",
        ];
        Gen.Select(Gen.Int[0, text.Length - 1], Gen.Int[0, 6], Gen.OneOf(pieces)).Seeded((at, removed, piece) =>
        {
            if (Record.Exception(() => ParseText(text[..at] + piece + text[Math.Min(text.Length, at + removed)..])) is { } error)
            {
                Assert.Matches(@"^run\.json:\d+:\d+: \P{Cc}+\z", Assert.IsType<BadInputException>(error).Message);
            }
        });
    }
}
