using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Client;

namespace Sastro.Cli.Commands;

internal static class CallsCommand
{
    private const string StandardOutput = "-";

    private static readonly Option<string?> Out =
        new("--out")
        {
            Description = "The file to write, or - for standard output. Default: ID-calls.csv.",
            HelpName = "FILE.csv"
        };

    public static Command Create() => Invocation.Handle(
        new("calls", "Write a row for each call of a run's program or class. It needs no silo, and works during a run.")
        {
            Options.RunId, Out,
        },
        WriteAsync);

    private static async Task<ExitCode> WriteAsync(Invocation invocation)
    {
        string id = invocation.Get(Options.RunId);
        CallsCsv csv = await new RunArchive(invocation.Store).CallsAsync(id);
        string path = invocation.Get(Out) ?? $"{id}-calls.csv";
        long calls = 0;
        if (path == StandardOutput && !invocation.Json)
        {
            await using StreamWriter output = new(Console.OpenStandardOutput());
            await FillAsync(output);
        }
        else
        {
            OutputFile.Check(path, ".csv");
            await OutputFile.StreamAsync(path, FillAsync);
        }

        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject { ["id"] = id, ["file"] = Path.GetFullPath(path), ["calls"] = calls });
        }
        else if (path != StandardOutput)
        {
            Terminal.Print($"Wrote {Figures.Count(calls, "call")} to {path}.");
        }

        if (csv.Warning is { } warning)
        {
            Terminal.Note(ResultText.Warning(warning));
        }

        return ExitCode.Done;

        async Task FillAsync(TextWriter writer) =>
            calls = await csv.WriteAsync(invocation.Store.Runs, writer, invocation.Interrupt);
    }
}
