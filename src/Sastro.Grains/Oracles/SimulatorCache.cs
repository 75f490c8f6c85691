using System.Collections.Concurrent;
using Sastro.Contracts;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Data;

namespace Sastro.Grains.Oracles;

/// <summary>The simulators of the runs that this silo works for. Each is built once, from the stored run file.</summary>
internal sealed class SimulatorCache(Store store, SiloSettings settings, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(10);
    private readonly ConcurrentDictionary<RunKey, Lazy<Task<RunSimulator>>> simulators = new();

    private IEnumerable<RunSimulator> Loaded =>
        simulators.Values.Select(lazy => lazy.Value).Where(task => task.IsCompletedSuccessfully).Select(task => task.Result);

    public async Task<RunSimulator> GetAsync(RunKey run)
    {
        Lazy<Task<RunSimulator>> entry = simulators.GetOrAdd(run, key => new(() => Task.Run(() => LoadAsync(key))));
        try
        {
            RunSimulator simulator = await entry.Value;
            simulator.UsedAt = time.GetTimestamp();
            return simulator;
        }
        catch
        {
            simulators.TryRemove(new(run, entry));
            throw;
        }
    }

    /// <summary>Returns once the run's idle simulators have ended.</summary>
    public Task RemoveAsync(RunKey run) => simulators.TryRemove(run, out Lazy<Task<RunSimulator>>? entry)
        ? entry.Value.ContinueWith(DisposeLoaded, TaskScheduler.Default)
        : Task.CompletedTask;

    /// <summary>Forgets runs that ended without word, and keeps the idle runners of many runs from filling the machine.</summary>
    public void Tidy()
    {
        int room = 4 * settings.Slots;
        foreach (RunSimulator simulator in Loaded.OrderByDescending(loaded => loaded.UsedAt))
        {
            if (time.GetElapsedTime(simulator.UsedAt) > IdleLimit)
            {
                _ = RemoveAsync(simulator.Run);
            }
            else if ((room -= simulator.IdleRunners) < 0)
            {
                simulator.DropIdleRunners();
            }
        }
    }

    public void Dispose() => Task.WaitAll([.. simulators.Keys.Select(RemoveAsync)], TimeSpan.FromSeconds(5));

    private static void DisposeLoaded(Task<RunSimulator> loading)
    {
        if (loading.IsCompletedSuccessfully)
        {
            loading.Result.Dispose();
        }
    }

    private async Task<RunSimulator> LoadAsync(RunKey run)
    {
        try
        {
            Problem problem = await RunIntake.ParseAsync(await store.Runs.ReadSubmissionAsync(run), settings, store);
            problem = problem.KeepingFoldersIn(settings.KeepFolders is { } kept ? Path.Combine(kept, run.Id) : null);
            return new(run, problem) { UsedAt = time.GetTimestamp() };
        }
        catch (DataMissingException missing)
        {
            throw new BadInputException(missing.Message);
        }
    }
}
