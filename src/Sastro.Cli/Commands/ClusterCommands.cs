using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Core;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Security;
using Sastro.Storage.Cluster;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

/// <summary>The commands of a cluster's client console.</summary>
internal static class ClusterCommands
{
    private static readonly Option<string> Out =
        new("--out") { Description = "The folder to write them to.", HelpName = "DIR", Required = true };
    private static readonly Option<long?> Days = Options.Whole("--days", "How long they are valid. Default: 730.", 1, 36_500);
    private static readonly Option<bool> IfMissing =
        new("--if-missing") { Description = "Keep the folder's certificates if it has a whole, valid set." };

    public static Command Submit() => Invocation.Handle(
        new("submit", "Hand a run file to the cluster and print the run's id. The run outlives this command.")
        {
            Options.File, Options.Seed, Options.Budget, Options.MaxTime, Options.Parallel, Options.Search,
            Options.Solver, Options.Simulator, Options.Id, Options.From, Options.Tls,
        },
        async invocation =>
        {
            RunOverrides overrides = invocation.Overrides;
            SubmitOptions options = new()
            {
                Id = invocation.Get(Options.Id),
                Seed = overrides.Seed,
                Budget = overrides.Budget,
                Solver = overrides.Solver,
                Simulator = overrides.Simulator,
                From = invocation.Get(Options.From),
                MaxTime = overrides.MaxSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
                Parallel = (int?)overrides.Parallel,
                IsGlobal = overrides.Search is { } search ? search == SearchKind.Global : null,
            };
            string id = await invocation.Client.SubmitAsync(invocation.Get(Options.File), options, invocation.Interrupt);
            if (options.Id is not null
                && (await invocation.Client.GetStatusAsync(
                    id)).Status is (RunStatus.Cancelled or RunStatus.Failed) and var status)
            {
                string resume = invocation.ResumeLine(id, onCluster: true);
                Terminal.Note($"The run {id} is stored as {Words.Of(status)}, so nothing was started. To go on: {resume}");
            }

            if (invocation.Json)
            {
                Terminal.PrintJson(new JsonObject { ["id"] = id });
            }
            else
            {
                Terminal.Print(id);
            }

            await ForecastAsync(invocation, id);
            return ExitCode.Done;
        });

    public static Command Watch() => Invocation.Handle(
        new("watch", "Show a run's progress, wait for its end and print its result. Ctrl+C leaves the run running.")
        {
            Options.RunId, Options.Tls,
        },
        async invocation =>
            await ResultText.ConcludeAsync(await WatchAsync(invocation, invocation.Get(Options.RunId)), invocation));

    public static Command Silos() =>
        Invocation.Handle(new("silos", "List the live silos, their slots and their load.") { Options.Tls }, ListSilosAsync);

    /// <summary>Only the silos know the simulator, so the plan is read back from the store.</summary>
    private static async Task ForecastAsync(Invocation invocation, string id)
    {
        try
        {
            if (await invocation.Store.Runs.ReadAsync(id) is not { Record: { IsActive: true } run })
            {
                return;
            }

            int slots = (await invocation.Client.GetSilosAsync(invocation.Interrupt))
                .Where(silo => !silo.Draining && (run.Simulator is null || silo.Simulators.Contains(run.Simulator)))
                .Sum(silo => silo.Slots);
            if (slots > 0)
            {
                new ForecastText(run.Plan, slots, runsUsersCode: run.Simulator is not null).Note();
            }
        }
        catch (UnavailableException)
        {
            // The run is stored, so the command has done its work.
        }
    }

    private static async Task<ExitCode> ListSilosAsync(Invocation invocation)
    {
        (SiloPresence Silo, SiloInfo? Answer)[] roll = await invocation.Client.CallRollAsync(invocation.Interrupt);
        IReadOnlyList<SiloInfo> silos = [.. roll.Select(each => each.Answer).OfType<SiloInfo>()];
        if (invocation.Json)
        {
            Terminal.PrintJson(silos, SiloJson.Default.IReadOnlyListSiloInfo);
        }
        else
        {
            Terminal.Print(Terminal.Table(
                [["SILO", "MACHINE", "PROCESS", "BUSY", "QUEUED", "CALLS", "STATE", "SIMULATORS"], .. silos.Select(Row)]));
        }

        foreach ((SiloPresence silo, SiloInfo? answer) in roll)
        {
            string name = Invariant($"silo {silo.Address} (process {silo.Process.ProcessId} on {silo.Process.Machine})");
            foreach (string fault in answer?.SetAside.Select(each => $"is set aside for {UserText.Quote(each.Key)}: {each.Value}")
                ?? ["does not answer. It may be frozen, overloaded or cut off."])
            {
                Terminal.Note(ResultText.Warning($"{name} {fault}"));
            }
        }

        return ExitCode.Done;
    }

    public static Command Certificates() => Invocation.Handle(
        new("certificates", "Make the certificates for mutual TLS between a cluster's silos and clients.")
        {
            Out, Days, IfMissing,
        },
        invocation =>
        {
            string folder = invocation.Get(Out)!;
            bool kept = invocation.Get(IfMissing) && CertificateMaker.HasSet(folder);
            if (!kept)
            {
                CertificateMaker.Write(folder, DateTimeOffset.UtcNow, TimeSpan.FromDays(invocation.Get(Days) ?? 730));
            }

            if (invocation.Json)
            {
                Terminal.PrintJson(new JsonObject { ["folder"] = Path.GetFullPath(folder) });
            }
            else
            {
                Terminal.Print($"{(kept ? "Kept" : "Wrote")} {string.Join(", ", CertificateMaker.Files)}.");
                Terminal.Print("Silos need ca.crt and silo.*; clients need ca.crt and client.*.");
                Terminal.Print($"Give both: --tls {Shell.Word(folder)}");
            }

            return Task.FromResult(ExitCode.Done);
        });

    public static async Task<RunResult> WatchAsync(Invocation invocation, string id)
    {
        RunResult? result = null;
        await ProgressDisplay.ShowAsync(
            async show => result = await new RunWatcher(invocation.Store).WatchAsync(id, show, invocation.Interrupt));
        return result!;
    }

    private static string[] Row(SiloInfo silo) =>
    [
        silo.Address, silo.Machine, Invariant($"{silo.ProcessId}"), Invariant($"{silo.BusySlots} of {silo.Slots}"),
        Invariant($"{silo.QueuedBlocks}"), Invariant($"{silo.Calls:N0}"),
        silo.Draining ? "draining" : silo.SetAside.Count > 0 ? "set aside" : "serving", string.Join(", ", silo.Simulators),
    ];
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, WriteIndented = true, NewLine = "\n")]
[JsonSerializable(typeof(IReadOnlyList<SiloInfo>))]
internal sealed partial class SiloJson : JsonSerializerContext;
