using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

/// <summary>The commands that need the store and no silo.</summary>
internal static class StoredRunCommands
{
    public static Command List() => Invocation.Handle(new("list", "List the store's runs, oldest first."), async invocation =>
    {
        IReadOnlyList<RunResult> runs = await new RunArchive(invocation.Store)
            .ListAsync(cause => Terminal.Note(ResultText.Warning(cause)));
        if (invocation.Json)
        {
            Terminal.PrintJson(runs, ResultJson.Default.IReadOnlyListRunResult);
        }
        else
        {
            Terminal.Print(runs.Count == 0
                ? $"The store {invocation.Store.Name} holds no runs. For those of another folder, go there or give --store."
                : Terminal.Table([["ID", "STATUS", "CALLS", "VALUE", "STARTED (UTC)", "NAME"], .. runs.Select(Row)]));
        }

        return ExitCode.Done;
    });

    public static Command Status() => Showing(
        "status", "Show where a run stands, and the end of its simulator's log.", (archive, id) => archive.StatusAsync(id));

    public static Command Result() => Showing(
        "result", "Show a run's result, or its best point so far. With --json, its history too.",
        (archive, id) => archive.ResultAsync(id));

    public static Command Cancel() => Showing(
        "cancel", "Stop a run and its simulators. It stays saved for `resume`.", (archive, id) => archive.CancelAsync(id));

    public static Command Delete() =>
        Invocation.Handle(new("delete", "Delete a run that is not running.") { Options.RunId }, DeleteAsync);

    private static async Task<ExitCode> DeleteAsync(Invocation invocation)
    {
        string id = invocation.Get(Options.RunId);
        await new RunArchive(invocation.Store).DeleteAsync(id);
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject { ["id"] = id, ["deleted"] = true });
        }
        else
        {
            Terminal.Print($"Deleted run {id}.");
        }

        return ExitCode.Done;
    }

    private static Command Showing(string name, string description, Func<RunArchive, string, Task<RunResult>> fetch) =>
        Invocation.Handle(new(name, description) { Options.RunId }, async invocation =>
        {
            ResultText.Print(
                await fetch(new(invocation.Store), invocation.Get(Options.RunId)), invocation, withLog: name == "status");
            return ExitCode.Done;
        });

    private static string[] Row(RunResult run) =>
    [
        run.Id,
        Words.Of(run.Status),
        Invariant($"{run.Calls:N0} of {run.Budget:N0}"),
        run.Feasible == false ? "infeasible" : Figures.Number(run.Estimate?.Mean ?? run.Value),
        Invariant($"{run.CreatedAt:yyyy-MM-dd HH:mm:ss}"),
        UserText.Shorten(run.Name, 40),
    ];
}
