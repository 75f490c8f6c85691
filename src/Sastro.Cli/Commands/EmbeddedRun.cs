using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Grains;
using Sastro.Silo;
using Sastro.Storage;

namespace Sastro.Cli.Commands;

/// <summary>
/// Carries one run on an embedded silo until it ends or the user interrupts it. The silo starts at once, since that takes
/// longer than all else that a command has to prepare. It touches no store before it is given a run.
/// </summary>
internal sealed class EmbeddedRun
{
    private readonly Invocation invocation;
    private readonly Store store;
    private readonly Task<EmbeddedSilo> starting;

    public EmbeddedRun(Invocation invocation, Store store)
    {
        (this.invocation, this.store, SiloSettings settings) = (invocation, store, invocation.SiloSettings);
        starting = Task.Run(() => EmbeddedSilo.StartAsync(store, settings));
    }

    /// <param name="id">The run.</param>
    /// <param name="solver">Its solver, if that is known.</param>
    /// <param name="start">Submits or resumes it.</param>
    public async Task<RunResult> CarryAsync(string id, string? solver, Func<RunLauncher, Task> start)
    {
        // A silo starts on one core, and another can meanwhile compile what the run will need.
        _ = Environment.ProcessorCount > 1 ? Task.Run(() => WarmUp.RunAsync(solver)) : null;
        using (EmbeddedSilo silo = await starting)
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
