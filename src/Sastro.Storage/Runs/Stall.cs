using Sastro.Storage.Liveness;
using static System.FormattableString;

namespace Sastro.Storage.Runs;

/// <summary>A driver that cannot write cannot say so either. A reader knows it by the age of the checkpoint.</summary>
internal static class Stall
{
    private const long FullBytes = 4 << 20;

    /// <summary>Null unless the run should have been saved since.</summary>
    /// <param name="run">The latest checkpoint.</param>
    /// <param name="folder">That of a SQLite store, whose users share one clock. Null for a store on a server.</param>
    /// <param name="now">The time.</param>
    public static string? Describe(RunRecord run, string? folder, DateTimeOffset now)
    {
        TimeSpan limit = folder is null ? ProcessLocks.HeartbeatLimit : 2 * ProcessLocks.HeartbeatPeriod;
        if (!run.IsActive || now - run.SavedAt < limit)
        {
            return null;
        }

        string driver = run.Owner is { } owner ? Invariant($"process {owner.ProcessId} on {owner.Machine}")
            : run.Driver is { } silo ? $"silo {silo}"
            : "the silos";
        string advice = folder is null ? $"Look at the log of {driver}, and at whether the store is full or takes no writes."
            : IsFull(folder) ? $"The disk of {folder} is full. The run goes on once there is room."
            : $"A frozen process may hold the store's write lock, or the disk may be full. Look at the log of {driver}, "
                + "for a stopped sastro process to continue or end, and at the free space.";
        return Invariant($"nothing has been saved since {run.SavedAt.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC. {advice}");
    }

    private static bool IsFull(string folder)
    {
        try
        {
            return new DriveInfo(folder).AvailableFreeSpace < FullBytes;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }
}
