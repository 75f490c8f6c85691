using System.CommandLine;
using Sastro.Cli.Output;
using Sastro.Client;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create() => Invocation.Handle(
        new("resume",
            "Go on with an interrupted, cancelled or failed run; with a larger --budget or --max-time, a completed one.")
        {
            Options.RunId, Options.Budget, Options.MaxTime, Options.Slots, Options.KeepFolders,
            Options.Simulators, Options.Cluster, Options.Tls,
        },
        ResumeAsync);

    private static async Task<ExitCode> ResumeAsync(Invocation invocation)
    {
        string id = invocation.Get(Options.RunId);
        RunResult before = await new RunArchive(invocation.Store).StatusAsync(id);
        if (!invocation.Get(Options.Cluster))
        {
            return await ResultText.ConcludeAsync(
                await new EmbeddedRun(invocation, invocation.Store).CarryAsync(id, null, StartAsync), invocation);
        }

        await StartAsync(await invocation.Client.LauncherAsync(invocation.Interrupt));
        return await ResultText.ConcludeAsync(await ClusterCommands.WatchAsync(invocation, id), invocation);

        async Task StartAsync(RunLauncher launcher) => Terminal.Note(
            await launcher.ResumeAsync(id, invocation.Get(Options.Budget), invocation.Get(Options.MaxTime))
                ? Invariant($"Resumed run {id} at {before.Calls:N0} calls.")
            : before.Status == RunStatus.Completed
                ? $"The run {id} is completed. To search on, give "
                    + (before.StopReason == StopReason.Time ? "a longer --max-time."
                        : Invariant($"a --budget above {before.Budget}."))
            : $"The run {id} is running.");
    }
}
