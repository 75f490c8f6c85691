using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Core;
using Sastro.Storage;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Cli.Commands;

internal static class CopyCommand
{
    private static readonly Option<string> To = new("--to")
    {
        Description = "The store to copy it to: a folder, a postgresql:// URL, or `azure`.",
        HelpName = "STORE",
        Required = true,
    };

    private static readonly Option<string?> Id =
        new("--id") { Description = "The copy's id, in place of the run's own.", HelpName = "NAME" };

    private static readonly Option<string?> Simulator = new("--simulator")
    {
        Description = "The entry of the cluster's catalog that goes on in place of the run's own program.",
        HelpName = "NAME",
    };

    public static Command Create() => Invocation.Handle(
        new("copy", "Copy a run to another store, with its data, history and calls. An unfinished one can be resumed there.")
        {
            Options.RunId, To, Id, Simulator,
        },
        CopyAsync);

    private static async Task<ExitCode> CopyAsync(Invocation invocation)
    {
        // The target is opened first, since the command's own store takes its password out of the environment.
        (string id, string to) = (invocation.Get(Options.RunId), invocation.Get(To)!);
        using var target = Store.Open(to, To.Name);
        CopyOptions options = new() { Id = invocation.Get(Id), Simulator = invocation.Get(Simulator) };
        CopiedRun copied = await new RunCopier(invocation.Store, target).CopyAsync(id, options, invocation.Interrupt)
            .WaitAsync(invocation.Interrupt);
        RunResult run = copied.Record.ToResult([]);
        string status = Words.Of(run.Status);
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject
            {
                ["id"] = run.Id,
                ["store"] = target.Name,
                ["copied"] = copied.IsNew,
                ["status"] = status,
                ["calls"] = run.Calls,
            });
        }
        else
        {
            Terminal.Print(
                (copied.IsNew ? $"Copied run {id} to {target.Name}" : $"The store {target.Name} has run {id} already")
                + $"{(run.Id == id ? "" : $", as {run.Id}")}: {status}, at {UserText.Count(run.Calls)} calls.");
        }

        if (copied.OriginalGoesOn)
        {
            Terminal.Note($"The original goes on. To stop it: {invocation.CommandLine($"cancel {id}")}");
        }

        if (run.Status != RunStatus.Completed)
        {
            Terminal.Note(HowToGoOn(copied.Record, Shell.Word(Store.WithoutPassword(to))));
        }

        return ExitCode.Done;
    }

    private static string HowToGoOn(RunRecord run, string store) =>
        run.Simulator is null && (run.Calls is not null || run.Fingerprint is { Count: > 0 })
            ? $"To go on with the copy on this machine: sastro resume {run.Id} --store {store}\n"
                + "A cluster runs only the programs of its catalog. To go on there, copy the run again with --simulator NAME."
            : $"To go on with the copy on that store's cluster: sastro resume {run.Id} --cluster --store {store}";
}
