using System.Text.RegularExpressions;
using Sastro.Core.Evaluation;
using Sastro.Simulators.Folders;

namespace Sastro.Problems.Tests.FileSimulators;

/// <summary>A user's folder with a run file in it. The file's text may use ' for ".</summary>
internal sealed class Desk : IDisposable
{
    public const string Model = "'variables': [{'name': 'x', 'start': 1.5}, {'name': 'n', 'type': 'integer', 'start': 7}], "
        + "'inputs': [{'name': 'u', 'distribution': 'uniform', 'min': 0, 'max': 1}]";

    private readonly List<string> failures = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("sastro desk ").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public Desk With(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
        if (!OperatingSystem.IsWindows() && text.StartsWith("#!", StringComparison.Ordinal))
        {
            File.SetUnixFileMode(PathOf(name), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        return this;
    }

    public Problem Parse(string simulator, string aim = "mean(y)", SimulatorCatalog catalog = null, string chosen = null) =>
        RunFileReader.Parse(
            new($"{{{Model}, 'simulator': {{{simulator}}}, 'minimize': '{aim}'}}".Replace('\'', '"'), "run.json", Folder),
            new(Simulator: chosen), catalog);

    public string Refusal(string simulator) => Assert.Throws<BadInputException>(() => Parse(simulator).Verify()).Message;

    public string Failure(IEvaluator evaluator)
    {
        Assert.Equal(double.NaN, evaluator.Evaluate([1.5, 7], [0.5])[0]);
        failures.Add(evaluator.DescribeFailure(0));
        return failures[^1];
    }

    public string Failure(string simulator)
    {
        using IEvaluator evaluator = Parse(simulator).CreateEvaluator();
        return Failure(evaluator);
    }

    public static string KeptIn(string failure) =>
        Regex.Match(failure, $@"\S*{ScratchFolder.FailedPrefix}\w+").Value;

    public void Dispose() =>
        Array.ForEach([Folder, .. failures.Select(KeptIn).Where(Directory.Exists).Distinct()], ScratchFolder.Remove);
}
