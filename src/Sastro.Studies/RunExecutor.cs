using System.Diagnostics;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Silo;
using Sastro.Storage;
using Sastro.Storage.Runs;

namespace Sastro.Studies;

/// <summary>
/// Takes runs to their end, many at once, on an embedded silo or the cluster. It starts or calls a silo only once a run needs
/// one, so a finished study can be read without any.
/// </summary>
internal sealed class RunExecutor : IDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);
    private readonly Store store;
    private readonly bool onCluster;
    private readonly Action<RunResult> onProgress;
    private readonly Lazy<Task<RunLauncher>> launcher;
    private EmbeddedSilo? silo;
    private int inFlight;

    public RunExecutor(StudySettings settings, Action<RunResult> onProgress, CancellationToken interrupt)
    {
        (store, this.onProgress, onCluster) = (settings.Store, onProgress, settings.Cluster is not null);
        launcher = new(async () => settings.Cluster is { } cluster
            ? await cluster.LauncherAsync(interrupt)
            : new((silo = await EmbeddedSilo.StartAsync(store, settings.Silo)).Grains, store));
    }

    private RunRepository Runs => store.Runs;

    /// <summary>Returns the run's last checkpoint, and whether an earlier command had taken it that far.</summary>
    public async Task<(RunRecord Record, bool WasDone)> FinishAsync(
        string id, Submission submission, CancellationToken cancellation)
    {
        StoredRun? stored = await Runs.ReadAsync(id);
        switch (stored?.Record)
        {
            // It never got going, so nothing is lost, and its simulator may have been mended since.
            case { Status: RunStatus.Failed, State.Latest: null }:
                await Runs.TryDeleteAsync(id, stored.Version);
                break;

            // Resuming failed runs until they pass would hide how often a solver fails.
            case { Status: RunStatus.Completed or RunStatus.Failed } ended:
                return (ended, true);
        }

        RunLauncher grains = await launcher.Value;
        await StartAsync(grains, id, submission, cancellation);
        Interlocked.Increment(ref inFlight);
        try
        {
            return (await FollowAsync(grains, id, cancellation), false);
        }
        catch (OperationCanceledException) when (!onCluster)
        {
            await grains.SuspendAsync(id);
            throw;
        }
        finally
        {
            Interlocked.Decrement(ref inFlight);
        }
    }

    public void Dispose() => silo?.Dispose();

    private async Task StartAsync(RunLauncher grains, string id, Submission submission, CancellationToken cancellation)
    {
        for (var idle = Stopwatch.StartNew(); ; await Task.Delay(Period / 4, cancellation))
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                _ = await grains.SubmitAsync(id, submission, cancellation) || await grains.ResumeAsync(id, null);
                return;
            }
            catch (UnavailableException) when (onCluster && (Volatile.Read(ref inFlight) > 0 || idle.Elapsed < Patience))
            {
                // The cluster's queue may be full of this study's own runs, and one of them will make room.
                idle = Volatile.Read(ref inFlight) > 0 ? Stopwatch.StartNew() : idle;
            }
        }
    }

    private async Task<RunRecord> FollowAsync(RunLauncher grains, string id, CancellationToken cancellation)
    {
        try
        {
            // The grain tells of the end at once, where watching the store would add a pause to every short run.
            await grains.FollowAsync(id, Period, onProgress, cancellation);
            if (await Runs.ReadAsync(id) is { Record: { IsActive: false } ended })
            {
                return ended;
            }
        }
        catch (Exception error) when (onCluster && ClusterFaults.IsPassing(error) && !cancellation.IsCancellationRequested)
        {
            // The run outlasts its silo, and the store shows where it goes on.
        }

        await (onCluster ? new RunWatcher(store).WatchAsync(id, onProgress, cancellation) : Task.CompletedTask);
        return (await Runs.ReadAsync(id))?.Record ?? throw new BadInputException($"The run {id} was deleted while it ran.");
    }
}
