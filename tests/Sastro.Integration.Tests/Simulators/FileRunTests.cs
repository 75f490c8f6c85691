using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sastro.Integration.Tests.Simulators;

public sealed class FileRunTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task The_filter_runs_in_ngspice_with_no_script()
    {
        Needs.Programs("ngspice");
        string file = Workplace.Example("filter/filter.json");
        string check = (await place.RunAsync("check", file)).Expect(0).Output;
        Assert.Matches(@"R1 in a \d+\.\d+\n", check);
        Assert.Matches(@"corner in standard output, line \d+: f3db +=", check);
        Assert.Contains("at the start values, two seeds gave the same value", check);
        JsonNode result = await place.JsonAsync("run", file, "--budget", "300");
        Assert.Equal(0, (int)result["failedCalls"]);
        Assert.InRange((double)result["estimate"]["mean"], -80, -10);
    }

    [Fact]
    public async Task The_starter_works_and_its_folders_can_be_kept()
    {
        await place.JsonAsync("init", "--files");
        Assert.True(Shipping.RunFileSchema.Accepts(File.ReadAllText(place.PathOf("run.json"))));
        JsonNode run = await place.JsonAsync("run", "run.json", "--budget", "24", "--id", "day", "--keep-folders", "kept");
        Assert.True((double)run["solution"]["order"] > 10);
        Assert.Equal(
            (int)run["calls"], Directory.GetFiles(place.PathOf("kept/day"), "report.txt", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public async Task Check_and_run_name_a_clash_and_a_private_folder_mends_it()
    {
        Array.ForEach(["fixed-file.json", "sim.py"], name =>
            File.Copy(Path.Combine(AppContext.BaseDirectory, "hard", name), place.PathOf(name)));
        foreach (string command in (string[])["check", "run"])
        {
            Assert.Contains(
                (await place.JsonAsync(command, "fixed-file.json", "--slots", "2"))["warnings"].AsArray(),
                warning => Regex.IsMatch((string)warning, "\"deck.json\".*\"folder\": \"private\".*--slots 1"));
        }

        JsonNode mended = JsonNode.Parse(File.ReadAllText(place.PathOf("fixed-file.json")));
        mended["objective"]["folder"] = "private";
        JsonNode result = await place.JsonAsync("run", place.Write("private.json", mended.ToJsonString()), "--slots", "2");
        Assert.Equal(2, (double)result["solution"]["a"], 0.01);
        Assert.Empty(result["warnings"].AsArray());
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public async Task No_folder_outlasts_a_stop_and_the_next_start(string signal)
    {
        string temporary = place.Environment["TMPDIR"] = Directory.CreateDirectory(place.PathOf("tmp")).FullName;
        place.Write("run.json", """
            {"variables": [{"name": "x", "start": 1}],
             "objective": {"command": ["sh", "-c", "touch began; sleep 600"], "protocol": "nomad"}}
            """);
        place.Launcher = Tools.HearingCtrlC;
        SastroProcess run = place.Start("run", "run.json");
        await Eventually.TrueAsync(() =>
            Directory.GetFiles(temporary, "began", SearchOption.AllDirectories).Length > 0, "a call");
        await place.JsonAsync("check", Workplace.Example("ex1.json"));
        Assert.NotEmpty(Directory.GetDirectories(temporary, "sastro-*"));
        run.Signal(signal);
        await run.WaitAsync();
        if (signal == "KILL")
        {
            await place.JsonAsync("check", Workplace.Example("ex1.json"));
        }

        Assert.Empty(Directory.GetDirectories(temporary, "sastro-*"));
    }

    [Fact]
    public async Task A_cluster_takes_files_from_its_catalog_and_never_from_a_client()
    {
        const string Entry = """
            {"command": ["awk", "{{ print \"cost =\", $1 }}", "in"], "protocol": "files", "templates": {"in": "deck"},
             "outputs": {"cost": {"after": "cost ="}}, "deterministic": true}
            """;
        const string Start =
            """{"variables": [{"name": "x", "start": 3}], "minimize": "mean(cost)", "budget": 40, "simulator": """;
        place.Write("deck", "{{(x - 1)^2}}\n");
        place.Write("catalog.json", $"{{\"bowl\": {Entry}}}");
        await place.Start("silo", "--simulators", "catalog.json").PrintsAsync("is ready");
        await place.JsonAsync("submit", place.Write("run.json", Start + "\"bowl\"}"), "--id", "bowl");
        Assert.Equal(1, (double)(await place.JsonAsync("watch", "bowl"))["solution"]["x"], 0.01);

        place.Write("own.json", Start + Entry + "}");
        place.Write("rule.json", Start + """{"simulator": "bowl", "outputs": {"cost": {"file": "in", "pattern": ".+"}}}}""");
        Assert.Contains("runs no command", (await place.RunAsync("submit", "own.json")).Expect(2).Error);
        Assert.Contains("only the catalog", (await place.RunAsync("submit", "rule.json")).Expect(2).Error);
    }
}
