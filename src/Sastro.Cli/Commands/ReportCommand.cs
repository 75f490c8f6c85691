using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Reports.Pages;
using Sastro.Storage.Runs;

namespace Sastro.Cli.Commands;

internal static class ReportCommand
{
    private static readonly Option<string?> Out =
        new("--out") { Description = "The page to write. Default: ID.html.", HelpName = "FILE.html" };

    public static Command Create() => Invocation.Handle(
        new("report", "Write a run as a self-contained page with plots. It needs no silo.") { Options.RunId, Out }, ReportAsync);

    private static async Task<ExitCode> ReportAsync(Invocation invocation)
    {
        string id = invocation.Get(Options.RunId);
        RunResult run = invocation.WithOwnOptions(await new RunArchive(invocation.Store).ResultAsync(id));
        string path = invocation.Get(Out) ?? $"{id}.html";
        OutputFile.Check(path, ".html");
        StoredRun stored = await invocation.Store.Runs.ReadAsync(id)
            ?? throw new BadInputException($"The run {id} has just been deleted.");
        OutputFile.Write(
            path, RunPage.Of(run, stored.Record.Plan.Variables, await FinalCalls.ReadAsync(invocation.Store.Runs, stored.Record, run)));
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject { ["id"] = id, ["file"] = Path.GetFullPath(path) });
        }
        else
        {
            Terminal.Print($"Wrote {path}.");
        }

        return ExitCode.Done;
    }
}
