using System.Text.Json.Nodes;
using Json.Schema;
using Sastro.Core.Distributions;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Problems.Reading;
using Sastro.Simulators.Builtins;
using Sastro.Simulators.Files;

namespace Sastro.Integration.Tests.Shipping;

/// <summary>When one of these fails after a change to a reader, edit src/Sastro.Cli/Starter/sastro.schema.json.</summary>
public sealed class SchemaTests : IDisposable
{
    private const string Variable = "'variables': [{'name': 'x', 'start': 1}]";
    private const string Minimal = Variable + ", 'objective': {'formula': 'x^2'}";
    private static readonly JsonNode Root = JsonNode.Parse(RunFileSchema.Text);
    private static readonly JsonNode Definitions = Root["definitions"];
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public void ItIsASchemaAndDescribesEveryKey()
    {
        Assert.True(MetaSchemas.Draft7.Evaluate(Root).IsValid);
        JsonNode[] objects = [Root, .. Definitions.AsObject().Select(pair => pair.Value), .. Families().Values];
        Assert.All(
            objects.SelectMany(each => each["properties"]?.AsObject() ?? []).Where(key => key.Value is JsonObject),
            key => Assert.EndsWith(".", (string)key.Value["description"]));
    }

    [Fact]
    public void ItHasTheReadersKeys()
    {
        Same(RunFileReader.Keys, KeysOf(Root));
        Same(VariableReader.Keys, KeysOf(Definitions["variable"]));
        Same(OutputListReader.Keys, KeysOf(Definitions["output"]));
        Same(OutputRule.Keys, KeysOf(Definitions["outputSource"]));
        Same(FitReader.Keys, KeysOf(Definitions["fit"]));
        Same(Observations.Keys, KeysOf(Definitions["observed"]));
        Same(DataReader.Keys, KeysOf(Definitions["data"]));
        Same(SolverReader.Keys, KeysOf(Definitions["solver"]));
        Same(SimulatorReader.FormKeys.SelectMany(form => form.Options.Append(form.Key)), KeysOf(Definitions["objective"]));
        Assert.All(SimulatorReader.FormKeys, form => Same(
            [form.Key, .. form.Options, "description"],
            Words(Definitions["objective"]["dependencies"][form.Key]["propertyNames"]["enum"])));
    }

    [Fact]
    public void ItHasTheDistributionsBuiltinsAndPresets()
    {
        Same(Presets.All.Select(preset => preset.Preset), Words(Definitions["preset"]["enum"]));
        Same(Builtin.All.Select(builtin => builtin.Name), Words(Definitions["objective"]["properties"]["builtin"]["enum"]));
        Same(DistributionFamily.All.Select(each => each.Name), Words(Definitions["input"]["properties"]["distribution"]["enum"]));
        Assert.All(DistributionFamily.All, family =>
        {
            JsonNode rules = Families()[family.Name];
            Same([.. family.Parameters, .. KeysOf(Definitions["input"])], KeysOf(rules));
            Same(family.Parameters.Where((_, i) => family.Defaults[i] is null), Words(rules["required"]));
        });
    }

    /// <summary>A reader lists its choices when it is given an unknown one.</summary>
    [Fact]
    public void ItHasTheSolversChoices()
    {
        string[] keys = [.. KeysOf(Definitions["solver"]).Where(key => ChoicesOf(key) is not null)];
        Assert.Contains("regime", keys);
        Assert.All(keys, key => Assert.EndsWith(
            $": {string.Join(", ", Words(ChoicesOf(key)))}.", Refusal($"{Minimal}, 'solver': {{'{key}': '????????????'}}")));

        static JsonNode ChoicesOf(string key) => Definitions["solver"]["properties"][key]["enum"];
    }

    [Fact]
    public void ItHasTheReadersRangesAndTypes()
    {
        string[] values = ["-1", "0", "1e-13", "0.5", "1", "2", "10", "11", "64", "65", "101", "2e9", "1e13", "true", "[]"];
        IEnumerable<string> templates =
        [
            $"{Minimal}, 'budget': #", $"{Minimal}, 'seed': #", $"{Minimal}, 'budget': 1e12, 'validation': #",
            $"{Variable}, 'objective': {{'command': ['sim'], 'retries': #}}",
            $"{Variable}, 'objective': {{'command': ['sim'], 'maxFailedShare': #}}",
            $"{Minimal}, 'confidence': #",
            $"{Variable}, 'fit': [{{'output': 'x', 'observed': #}}]",
            $"{Variable}, 'objective': {{'command': ['sim'], 'timeoutSeconds': #}}",

            // The radii, and the ends of a range, are also limited by each other, which no schema can say.
            .. SolverReader.Keys.Where(key => !key.EndsWith("Radius", StringComparison.Ordinal))
                .Select(key => $"{Minimal}, 'solver': {{'{key}': #}}"),
            .. from family in DistributionFamily.All
               where !family.TakesLists && !family.Parameters.Contains("min")
               from varied in family.Parameters
               let parameters = string.Join(", ", family.Parameters.Select(key => $"'{key}': {(key == varied ? "#" : "1")}"))
               select $"{Minimal}, 'inputs': [{{'name': 'z', 'distribution': '{family.Name}', {parameters}}}]",
        ];
        Assert.All(
            templates.SelectMany(template => values.Select(value => template.Replace("#", value, StringComparison.Ordinal))),
            members => Assert.Equal(Refusal(members) is null, RunFileSchema.Accepts(FileOf(members))));
    }

    [Fact]
    public void ItAcceptsEveryExample()
    {
        string[] examples =
        [
            .. Directory.GetFiles(Workplace.Example(""), "*.json", SearchOption.AllDirectories)
                .Where(file => !file.EndsWith("catalog.json", StringComparison.Ordinal)),
            Deployment.PathOf(Deployment.RunFile),
        ];
        Assert.Contains(Workplace.Example("portfolio.json"), examples);
        Assert.All(examples, file => Assert.True(RunFileSchema.Accepts(File.ReadAllText(file))));
    }

    [Theory]
    [InlineData("'objective': {'builtin': 'portfolio'}, 'variables': [{'name': 'put', 'min': -1}], 'solver': 'tro-df'")]
    [InlineData("'variables': [{'name': 'x', 'min': 1, 'max': 1}], 'objective': {'formula': 'x'}")]
    [InlineData(Variable + ", 'objective': {'assembly': 'A.dll', 'type': 'A.B', 'retries': 0, 'timeoutSeconds': 1}")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'student', 'df': '2 + x', 'truncate': [0, null]}]")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'poisson', 'mean': 1}], 'correlation': [[1]]")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'discrete', 'values': [1, 'x'], 'weights': [1, 2]}]")]
    [InlineData(Variable + ", 'objective': {'formula': 'x*a'}, 'data': {'file': 'rows.csv', 'columns': ['b'], 'missing': 'skip',"
        + " 'orderBy': 'a', 'census': false, 'separator': ';', 'decimal': ',', 'headerLine': 1}")]
    [InlineData("'variables': [{'name': 'x', 'min': 1, 'max': 9, 'log': true}], 'maximize': 'mean(x)', 'record': false")]
    [InlineData(
        Variable + ", 'simulator': {'command': ['s'], 'outputs': ['a', {'name': 'b', 'length': 2}]}, 'minimize': 'sd(a)'")]
    [InlineData("'simulator': {'builtin': 'ex1'}, 'minimize': 'cvar(value, 0.9)'")]
    [InlineData(
        "'variables': [{'name': 'x', 'values': [1, 2.5]}], 'minimize': 'x', 'constraints': ['x >= 2'], 'confidence': 0.99")]
    [InlineData("'variables': [{'name': 'x', 'start': 2, 'type': 'integer', 'step': 2}], 'minimize': 'x^2'")]
    [InlineData("'description': 'a', 'variables': [{'name': 'x', 'start': 1, 'description': 'b'}],"
        + " 'inputs': [{'name': 'z', 'distribution': 'poisson', 'mean': 1, 'description': 'c'}], 'solver': {'description': 'd'},"
        + " 'simulator': {'command': ['s'], 'description': 'e', 'outputs': [{'name': 'o', 'description': 'f'}]},"
        + " 'derived': [{'name': 'd', 'formula': 'x', 'description': 'g'}], 'data': {'file': 'rows.csv', 'description': 'h'},"
        + " 'fit': [{'output': 'o', 'description': 'i', 'observed': {'file': 'rows.csv', 'column': 'a', 'description': 'j'}}]")]
    public void BothAccept(string members)
    {
        Assert.Null(Refusal(members));
        Assert.True(RunFileSchema.Accepts(FileOf(members)));
    }

    [Theory]
    [InlineData(Variable)]
    [InlineData("'objective': {'formula': '1'}")]
    [InlineData("'variables': [], 'objective': {'formula': '1'}")]
    [InlineData("'variables': [{'name': 'x'}], 'objective': {'formula': 'x'}")]
    [InlineData("'variables': [{'name': ' ', 'start': 1}], 'objective': {'formula': '1'}")]
    [InlineData(Minimal + ", 'budgt': 100")]
    [InlineData(Minimal + ", 'goal': 'maximise'")]
    [InlineData(Minimal + ", 'solver': 'newton'")]
    [InlineData(Minimal + ", 'derived': [{'name': 'd'}]")]
    [InlineData(Minimal + ", 'data': 'rows.csv'")]
    [InlineData(Minimal + ", 'data': {'file': 'rows.csv', 'missing': 'zero'}")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'normal', 'mean': 0}]")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'normal', 'mean': 0, 'sd': 1, 'sigma': 1}]")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'poisson', 'mean': 1, 'truncate': [0]}]")]
    [InlineData(Minimal + ", 'inputs': [{'name': 'z', 'distribution': 'poisson', 'mean': 1}], 'correlation': [[2]]")]
    [InlineData(Variable + ", 'objective': {}")]
    [InlineData(Variable + ", 'objective': {'formula': 'x', 'command': ['sim']}")]
    [InlineData(Variable + ", 'objective': {'formula': 'x', 'retries': 1}")]
    [InlineData(Variable + ", 'objective': {'command': 'python3 sim.py'}")]
    [InlineData(Variable + ", 'objective': {'assembly': 'A.dll'}")]
    [InlineData("'objective': {'builtin': 'ex1'}, 'inputs': []")]
    [InlineData(Minimal + ", 'minimize': 'mean(value)'")]
    [InlineData(Variable + ", 'minimize': 'x', 'maximize': 'x'")]
    [InlineData(Variable + ", 'simulator': {'formula': 'x'}")]
    [InlineData(Variable + ", 'simulator': {'command': ['sim'], 'outputs': []}")]
    [InlineData("'minimize': '1'")]
    [InlineData(Minimal + ", 'constraints': ['x < 1']")]
    [InlineData(Minimal + ", 'constraints': 'x <= 1'")]
    [InlineData("'variables': [{'name': 'x', 'values': []}], 'minimize': 'x'")]
    [InlineData("'variables': [{'name': 'x', 'values': [1], 'step': 1}], 'minimize': 'x'")]
    [InlineData("'variables': [{'name': 'x', 'start': 1, 'type': 'integer', 'step': 0.5}], 'minimize': 'x'")]
    [InlineData("'variables': [{'name': 'x', 'start': 1, 'type': 'continuous', 'step': 1}], 'minimize': 'x'")]
    [InlineData(Minimal + ", 'description': 5")]
    public void BothRefuse(string members)
    {
        Assert.NotNull(Refusal(members));
        Assert.False(RunFileSchema.Accepts(FileOf(members)));
    }

    private static void Same(IEnumerable<string> readers, IEnumerable<string> schemas) =>
        Assert.Equal(readers.Distinct().Order(StringComparer.Ordinal), schemas.Order(StringComparer.Ordinal));

    private static IEnumerable<string> KeysOf(JsonNode schema)
    {
        Assert.NotNull(schema["properties"]["description"]);
        return schema["properties"].AsObject().Select(pair => pair.Key).Where(key => key != "description");
    }

    private static IEnumerable<string> Words(JsonNode list) => list.AsArray().Select(word => (string)word);

    private static Dictionary<string, JsonNode> Families() => Definitions["input"]["allOf"].AsArray()
        .ToDictionary(rule => (string)rule["if"]["properties"]["distribution"]["const"], rule => rule["then"]);

    private static string FileOf(string members) => "{" + members.Replace('\'', '"') + "}";

    /// <summary>Why the readers refuse a file; null if they take it.</summary>
    private string Refusal(string members)
    {
        place.Write("rows.csv", "a;b\n1,5;2\n3;4\n");
        try
        {
            RunFileReader.Parse(RunSource.Read(place.PathOf(place.Write("run.json", FileOf(members)))), new());
            return null;
        }
        catch (BadInputException error)
        {
            return error.Message;
        }
    }
}
