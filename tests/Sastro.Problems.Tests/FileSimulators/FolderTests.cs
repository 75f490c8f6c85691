using Sastro.Core.Evaluation;

namespace Sastro.Problems.Tests.FileSimulators;

public sealed class FolderTests : IDisposable
{
    private const string Shell = "'command': ['sh', 'sim.sh'], 'protocol': 'files', ";
    private const string FromFile = "'outputs': {'y': {'file': 'out.txt', 'after': 'y ='}}";
    private const string Args = "'command': ['sh', 'sim.sh', '{x}'], 'protocol': 'args', 'outputs': ['y']";
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void EachCallHasACleanFolderWithItsCopiesWhichIsThenRemoved()
    {
        desk.With("deck", "{{x + n}}").With("lib/deep/a", "1").With("b.mod", "2").With("other", "")
            .With("sim.sh",
                $"pwd >'{desk.PathOf("where")}'; test ! -e other -a ! -e out.txt "
                + "&& echo y = $(cat lib/deep/a b.mod in/deck) >out.txt");
        using IEvaluator evaluator =
            desk.Parse($"{Shell}{FromFile}, 'templates': {{'in/deck': 'deck'}}, 'copy': ['lib', '*.mod']").CreateEvaluator();
        Assert.Equal([128.5, 129], new[] { 1.5, 2 }.Select(x => evaluator.Evaluate([x, 7], [0.5])[0]));
        Assert.False(Directory.Exists(File.ReadAllText(desk.PathOf("where")).Trim()));
    }

    [Fact]
    public void AnEditedTemplateChangesTheFingerprint()
    {
        Problem problem = desk.With("deck", "{{x}}").Parse($"{Shell}{FromFile}, 'templates': {{'in': 'deck'}}");
        string before = problem.KeepingFoldersIn(desk.Folder).Fingerprint()["deck"];
        desk.With("deck", "{{n}}");
        Assert.NotEqual(before, problem.Fingerprint()["deck"]);
    }

    [Fact]
    public void AStaleOutputIsNotCopiedIn() => Assert.Contains(
        "wrote no file \"out.txt\". Its folder holds \"sim.sh\"",
        desk.With("sim.sh", "").With("out.txt", "y = 1").Failure($"{Shell}{FromFile}, 'copy': ['*']"));

    [Fact]
    public void APipeInPlaceOfAFileDoesNotHangTheSlot() =>
        Assert.Contains("the file is empty", desk.With("sim.sh", "mkfifo out.txt").Failure(Shell + FromFile));

    [Fact]
    public void APipeAmongTheCopiesDoesNotHangTheSlot()
    {
        using var maker = System.Diagnostics.Process.Start("mkfifo", [desk.PathOf("pipe")]);
        maker.WaitForExit();
        Assert.Equal(1, desk.With("sim.sh", "test -f pipe && echo y = 1 >out.txt").Parse($"{Shell}{FromFile}, 'copy': ['*']")
            .Call([1, 1], 0.5));
    }

    [Fact]
    public void TheFirstFailedFoldersAreKeptAndNamed()
    {
        using IEvaluator evaluator = desk.With("sim.sh", "echo 'y = *****' >out.txt").Parse(Shell + FromFile).CreateEvaluator();
        string[] failures = [.. Enumerable.Range(0, 5).Select(_ => desk.Failure(evaluator))];
        Assert.Contains("it ends: y = *****", failures[0]);
        string kept = Assert.Single(failures.Select(Desk.KeptIn).Distinct());
        Assert.Equal(3, Directory.GetFiles(kept, "out.txt", SearchOption.AllDirectories).Length);
    }

    [Theory]
    [InlineData(Shell + FromFile + ", 'templates': {'../in': 'deck'}", "not a path inside")]
    [InlineData(Shell + FromFile + ", 'templates': {'in': '/deck'}", "not a path inside")]
    [InlineData(Shell + FromFile + ", 'templates': {'in': 'gone'}", "there is no template")]
    [InlineData(Shell + FromFile + ", 'templates': {'out.txt': 'deck'}", "could pass for the result")]
    [InlineData(Shell + FromFile + ", 'templates': {'in': 'deck'}", "deck:1:1")]
    [InlineData(Shell + FromFile + ", 'copy': ['a/../..']", "not a path inside")]
    [InlineData(Shell + FromFile + ", 'copy': ['*.lib']", "matches \"*.lib\"")]
    [InlineData(Shell + "'outputs': {'y': {'file': '../o', 'after': 'y'}}", "not a path inside")]
    [InlineData(Shell + "'outputs': {'y': {'pattern': '(?=a)'}}", "linear time")]
    [InlineData(Shell + "'outputs': {'y': {'pattern': '('}}", "not a regular expression")]
    [InlineData(Shell + "'outputs': {'y': {'file': 'o'}}", "exactly one of")]
    [InlineData(Shell + "'outputs': {'x': {'after': 'o'}}", "used twice")]
    [InlineData(Shell + "'outputs': ['y']", "where it is found")]
    [InlineData("'command': ['sh'], " + FromFile, "only with \"protocol\": \"files\"")]
    [InlineData(Args + ", 'copy': ['deck']", "\"folder\": \"private\"")]
    public void BadInputIsRefusedBeforeAnyCall(string simulator, string message) =>
        Assert.Contains(message, desk.With("deck", "{{unknown}}").Refusal(simulator));

    /// <summary>A silo parses what a client sends before it refuses the command, and an error could quote the file.</summary>
    [Fact]
    public void ParsingOpensNoFile() =>
        Assert.True(desk.Parse($"{Shell}{FromFile}, 'templates': {{'in': 'gone'}}, 'copy': ['gone']").RunsUsersCode);

    [Fact]
    public void OnlyTheCatalogSaysWhereOutputsAreFound()
    {
        desk.With("sim.sh", "echo y = 1 z = 2 >out.txt; echo y = 3")
            .With("catalog.json",
                $"{{'own': {{{Shell}'outputs': {{'z': {{'file': 'out.txt', 'after': 'z ='}}, ".Replace('\'', '"')
                + """ "y": {"file": "out.txt", "after": "y ="}}}}""");
        var catalog = SimulatorCatalog.Read(desk.PathOf("catalog.json"));
        const string Elsewhere = "'outputs': {'y': {'after': 'y ='}}";
        Assert.Equal(1, desk.Parse("'simulator': 'own', 'outputs': ['y']", catalog: catalog).Call([1, 1], 0.5));
        Assert.Equal(1, desk.Parse(Shell + Elsewhere, catalog: catalog, chosen: "own").Call([1, 1], 0.5));
        Assert.Contains("only the catalog",
            Assert.Throws<BadInputException>(() => desk.Parse($"'simulator': 'own', {Elsewhere}", catalog: catalog)).Message);
        Assert.Contains("entry lists",
            Assert.Throws<BadInputException>(() => desk.Parse("'simulator': 'own', 'outputs': ['w']", catalog: catalog)).Message);
    }

    [Fact]
    public void APrivateFolderLastsFromCallToCallAndBelongsToOneSlot()
    {
        Problem problem = desk.With("sim", "#!/bin/sh\ncd \"$(dirname \"$0\")\"; echo >>count; wc -l <count").With("count", "\n")
            .Parse("'command': ['./sim'], 'protocol': 'args', 'outputs': ['y'], 'folder': 'private', 'copy': ['count']");
        using IEvaluator one = problem.CreateEvaluator(), two = problem.CreateEvaluator();
        Assert.Equal([2, 3, 2], new[] { one, one, two }.Select(slot => slot.Evaluate([1, 1], [0.5])[0]));
        Assert.Equal("\n", File.ReadAllText(desk.PathOf("count")));
    }

    [Theory]
    [InlineData("echo $1 >deck; sleep 0.02; cat deck", "", 2, true)]
    [InlineData("mkdir -p case; echo $1 >case/deck; sleep 0.02; cat case/deck", "", 2, true)]
    [InlineData("echo $1 >deck; cat deck; rm deck; sleep 0.05", "", 2, true)]
    [InlineData("echo $1 >deck; sleep 0.02; cat deck", "", 1, false)]
    [InlineData("echo $1 >deck; sleep 0.02; cat deck", ", 'folder': 'private'", 2, false)]
    [InlineData("echo $1 >>log; sleep 0.02; echo $1", "", 2, false)]
    [InlineData("echo $1 >deck$$; sleep 0.02; cat deck$$; rm deck$$", "", 2, false)]
    public void CheckNamesAFileThatSlotsWouldShare(string script, string options, int slots, bool clashes)
    {
        string[] warnings = new SimulatorCheck(
            desk.With("sim.sh", script).Parse(Args + options), TimeProvider.System, default, slots).Run().Warnings;
        Assert.Equal(clashes ? 1
            : 0, warnings.Count(warning => warning.Contains("deck\", so one call", StringComparison.Ordinal)));
        Assert.Equal(clashes ? 1 : 0, warnings.Length);
    }

    [Fact]
    public void CheckNamesAVariableThatNoTemplateMentions()
    {
        Problem problem = desk.With("sim.sh", "echo y = 1 >out.txt").With("deck", "{{x}} {n}")
            .Parse($"{Shell}{FromFile}, 'templates': {{'in': 'deck'}}");
        Assert.Contains(
            "mentions \"n\",", Assert.Single(new SimulatorCheck(problem, TimeProvider.System, default).Run().Warnings));
    }

    [Fact]
    public void TheLibraryHasTheSameKeys()
    {
        OptimizationProblem problem = new()
        {
            Variables = [new("x", 3)],
            Minimize = "mean(y)",
            Budget = 40,
            Simulator = SimulatorSource.Files(
                ["awk", "BEGIN {{ print \"y =\", ({x} - 1)^2 }}"], new Dictionary<string, string>(),
                new Dictionary<string, OutputSource> { ["y"] = new() { After = "y =" } }) with
            {
                Deterministic = true,
            },
        };
        RunResult result = Optimizer.Solve(problem, new SolveOptions { KeepFolders = desk.Folder });
        Assert.Equal(1, result.Solution["x"], 0.01);
        Assert.Equal(result.Calls, Directory.GetDirectories(desk.Folder).Length);
    }
}
