using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Silo;
using Sastro.Storage;

namespace Sastro.Cli.Commands;

/// <summary>Carries one run on an embedded silo until it ends or the user interrupts it.</summary>
internal static class EmbeddedRun
{
    /// <param name="invocation">The command.</param>
    /// <param name="store">Where the run is kept.</param>
    /// <param name="id">The run.</param>
    /// <param name="start">Submits or resumes it.</param>
    public static async Task<RunResult> CarryAsync(Invocation invocation, Store store, string id, Func<RunLauncher, Task> start)
    {
        // A silo starts on one core, and another can meanwhile compile what the run will need.
        _ = Environment.ProcessorCount > 1 ? Task.Run(WarmUp.RunAsync) : null;
        using (EmbeddedSilo silo = await EmbeddedSilo.StartAsync(store, invocation.SiloSettings))
        {
            invocation.Interrupt.ThrowIfCancellationRequested();
            RunLauncher launcher = new(silo.Grains, store, Invocation.Warn);
            await start(launcher);
            await Invocation.WarnOfSettingsAsync(store);
            try
            {
                await ProgressDisplay.ShowAsync(
                    show => launcher.FollowAsync(id, ProgressDisplay.Period, show, invocation.Interrupt));
            }
            catch (OperationCanceledException)
            {
                await launcher.SuspendAsync(id);
            }
        }

        return await new RunArchive(store).ResultAsync(id);
    }
}
