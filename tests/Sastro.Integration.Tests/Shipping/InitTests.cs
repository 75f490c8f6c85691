using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Shipping;

public sealed class InitTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task ThePythonStartRunsAsToldAndFromItsCatalog()
    {
        Needs.Programs("python3");
        Outcome made = (await place.RunAsync("init", "my demo")).Expect(0);
        Assert.Contains("sastro run 'my demo/run.json'", made.Output);
        string text = File.ReadAllText(place.PathOf("my demo/run.json"));
        Assert.True(RunFileSchema.Accepts(text));
        Assert.Contains("\"$schema\": \"./sastro.schema.json\"", text);
        Outcome printed = (await place.RunAsync("schema")).Expect(0);
        Assert.Equal(printed.Output, File.ReadAllText(place.PathOf("my demo/sastro.schema.json")));

        // A quadrature of the model puts the best order at 53.85.
        JsonNode result = await place.JsonAsync("run", "my demo/run.json");
        Assert.InRange((double)result["solution"]["order"], 51, 57);

        place.Write("named.json", text.Replace(
            """{"command": ["python3", "sim.py"]}""", """{"simulator": "bakery"}""", StringComparison.Ordinal));
        (await place.RunAsync("check", "named.json", "--simulators", "my demo/catalog.json")).Expect(0);
    }

    [Fact]
    public async Task TheFormulaStartFindsTheQuantileOfItsDemand()
    {
        JsonNode made = await place.JsonAsync("init", "--formula");
        Assert.Equal(["run.json", "sastro.schema.json"], made["files"].AsArray().Select(file => Path.GetFileName((string)file)));
        Assert.True(RunFileSchema.Accepts(File.ReadAllText(place.PathOf("run.json"))));
        Assert.Equal(52.36, (double)(await place.JsonAsync("run", "run.json"))["solution"]["order"], tolerance: 2);
    }

    [Fact]
    public async Task WithoutPythonTheStartIsAFormula()
    {
        place.Environment["PATH"] = place.Folder;
        Assert.Contains("No Python", (await place.RunAsync("init")).Expect(0).Error);
        (await place.RunAsync("check", "run.json")).Expect(0);
    }

    [Theory]
    [InlineData("--formla", "not an option")]
    [InlineData(".", "sastro.schema.json exists")]
    [InlineData("sastro.schema.json", "cannot be a folder")]
    [InlineData("sastro.schema.json/below", "cannot be written")]
    public async Task NothingIsOverwrittenOrLeftBehind(string folder, string message)
    {
        string mine = place.PathOf(place.Write("sastro.schema.json", "mine"));
        Assert.Contains(message, (await place.RunAsync("init", folder)).Expect(2).Error);
        Assert.Equal([mine], Directory.GetFileSystemEntries(place.Folder));
        Assert.Equal("mine", File.ReadAllText(mine));
    }
}
