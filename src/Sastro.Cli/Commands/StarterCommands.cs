using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Cli.Starter;
using Sastro.Core;
using Sastro.Text;

namespace Sastro.Cli.Commands;

/// <summary>The commands that help to write a first run file.</summary>
internal static class StarterCommands
{
    private static readonly Argument<string> Folder =
        new("FOLDER") { Description = "Where to write. It is made if need be.", DefaultValueFactory = _ => "." };

    private static readonly Option<bool> Formula =
        new("--formula") { Description = "Use a formula as the simulator, which needs no Python." };

    private static readonly Option<bool> Files =
        new("--files") { Description = "Start from a program that reads an input file and writes a report." };

    public static Command Init() => Invocation.Handle(
        new("init", "Write a run file and a Python simulator to start from. No file is overwritten.") { Folder, Formula, Files },
        invocation => Task.FromResult(Init(invocation)));

    public static Command Schema() => Invocation.Handle(
        new("schema", "Print the JSON Schema of run files, for editors."),
        _ =>
        {
            Terminal.Print(StarterFiles.Embedded(StarterFiles.Schema).ReplaceLineEndings("\n").TrimEnd());
            return Task.FromResult(ExitCode.Done);
        });

    private static ExitCode Init(Invocation invocation)
    {
        string folder = invocation.Get(Folder);
        if (folder.StartsWith('-'))
        {
            throw new BadInputException(
                $"{UserText.Quote(folder)} is not an option of init, which has {Formula.Name} and {Files.Name}. "
                + "For such a folder, start with ./");
        }

        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new BadInputException($"FOLDER is {UserText.Quote(folder)}, which cannot be a folder. Give another.");
        }

        string? python = invocation.Get(Formula) ? null : FindPython();
        if (invocation.Get(Files) && python is null)
        {
            throw new BadInputException(invocation.Get(Formula)
                ? $"{Formula.Name} and {Files.Name} do not go together. Give one."
                : $"The program that {Files.Name} writes needs Python 3, and none was found on the PATH. Install it.");
        }

        (string Path, string Text)[] files =
        [
            .. (python is null ? StarterFiles.WithFormula() : invocation.Get(Files) ? StarterFiles.WithTemplate(python)
                : StarterFiles.WithPython(python))
                .Select(file => (folder == "." ? file.Name : Path.Combine(folder, file.Name), file.Text)),
        ];
        WriteAllOrNone(files);
        if (python is null && !invocation.Get(Formula))
        {
            Terminal.Note("No Python was found on the PATH, so the simulator is a formula.");
        }

        if (invocation.Json)
        {
            JsonArray paths = [.. files.Select(file => (JsonNode)Path.GetFullPath(file.Path))];
            Terminal.PrintJson(new JsonObject { ["files"] = paths });
            return ExitCode.Done;
        }

        string runFile = Shell.Word(files[0].Path);
        Terminal.Print($"Wrote {string.Join(", ", files.Select(file => file.Path))}. Next:\n");
        Terminal.Print($"  sastro check {runFile}\n  {invocation.CommandLine($"run {runFile}")}\n");
        Terminal.Print($"Then put your own problem in {files[0].Path}{(python is null ? "" : $" and {files[1].Path}")}.");
        return ExitCode.Done;
    }

    /// <summary>On Windows, python3 is often a stub that only opens the Store.</summary>
    private static string? FindPython()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string[] programs = OperatingSystem.IsWindows() ? ["py.exe", "python.exe"] : ["python3", "python"];
        return Path.GetFileNameWithoutExtension(
            Array.Find(programs, program => folders.Any(folder => File.Exists(Path.Combine(folder, program)))));
    }

    private static void WriteAllOrNone((string Path, string Text)[] files)
    {
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } present)
        {
            throw new BadInputException($"{UserText.Escape(present)} exists, so nothing was written. Give another folder.");
        }

        List<string> written = [];
        foreach ((string path, string text) in files)
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                using StreamWriter file = new(new FileStream(path, FileMode.CreateNew, FileAccess.Write));
                written.Add(path);
                file.Write(text);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                written.ForEach(File.Delete);
                throw new BadInputException($"{UserText.Escape(path)} cannot be written: {UserText.Escape(error.Message)}");
            }
        }
    }
}
