using System.Diagnostics;
using Sastro.Storage;

namespace Sastro.Client;

/// <summary>Follows a run by reading its checkpoints, which works whoever drives it and outlasts any silo.</summary>
internal sealed class RunWatcher(Store store)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    /// <summary>A cluster that is absent from the start gets this long to appear. One that has been seen is waited for.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);
    private readonly RunArchive archive = new(store);

    public async Task<RunResult> WatchAsync(string id, Action<RunResult> onProgress, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        RunResult? last = null;
        bool seenDriven = false;
        while (true)
        {
            bool awaitsSilo = false;
            try
            {
                last = await archive.StatusAsync(id).WaitAsync(cancellation);
                awaitsSilo = last is { Status: RunStatus.Interrupted, Message: RunArchive.NoSilo };
                if (!awaitsSilo && last.Status is not (RunStatus.Queued or RunStatus.Running))
                {
                    return await archive.ResultAsync(id);
                }

                seenDriven |= !awaitsSilo;
                onProgress(last);
            }
            catch (UnavailableException outage) when (last is not null)
            {
                onProgress(last with { Message = $"waiting for the store. {outage.Message}" });
            }

            if (awaitsSilo && !seenDriven && clock.Elapsed > Grace)
            {
                throw ClusterConnection.NoCluster(store);
            }

            await Task.Delay(clock.Elapsed < LongestPause ? LongestPause / 5 : LongestPause, cancellation);
        }
    }
}
