using Sastro.Storage.Liveness;
using Sastro.Storage.Postgres;
using Sastro.Text;

namespace Sastro.Storage.Sqlite;

/// <summary>
/// Keeps a folder to one host at a time. SQLite's write-ahead log is indexed in shared memory, so a second host on a network
/// file system would corrupt it. Each process leaves a file that names its host, and then looks for those of other hosts.
/// The file is locked and also touched, since some mounts keep their locks to themselves.
/// </summary>
internal sealed class HostClaim(FileStream file, TimeProvider time) : IDisposable
{
    private const string Extension = ".host";
    private DateTimeOffset renewedAt = time.GetUtcNow();

    /// <summary>Null if the folder cannot be written, where this process can do no harm.</summary>
    /// <exception cref="UnavailableException">Another host uses the folder.</exception>
    public static HostClaim? Take(string folder, Host host, TimeProvider time)
    {
        DirectoryInfo locks = new(Path.Combine(folder, ProcessLocks.FolderName));
        FileStream own;
        try
        {
            locks.Create();
            own = LockFile.Take(
                Path.Combine(locks.FullName, $"{host.Kernel}.{Tokens.New()}.{Uri.EscapeDataString(host.Name)}{Extension}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        try
        {
            // The new file's time is by the file server's clock, as the others' are.
            DateTime now = File.GetLastWriteTimeUtc(own.SafeFileHandle);
            return locks.GetFiles($"*{Extension}").Select(claim => RivalIn(claim, host, now)).Max() is { } rival
                ? throw new UnavailableException(
                    $"The store {folder} is in use on the host {UserText.Quote(rival)}, and a folder can serve only one host at "
                    + $"a time. For several, use PostgreSQL: --store {PostgresUrl.Form}. If that host has just crashed, or this "
                    + "is a new copy of its folder, try again in a minute.")
                : new(own, time);
        }
        catch
        {
            own.Dispose();
            throw;
        }
    }

    /// <summary>False if this process was idle or asleep for so long that another host may have come since.</summary>
    public bool TryRenew()
    {
        TimeSpan age = time.GetUtcNow() - renewedAt;
        if (age > ProcessLocks.HeartbeatLimit - ProcessLocks.HeartbeatPeriod)
        {
            return false;
        }

        if (age > ProcessLocks.HeartbeatPeriod)
        {
            // Unlike a time that is set, that of a changed length is the file server's.
            file.SetLength(1 - file.Length);
            renewedAt = time.GetUtcNow();
        }

        return true;
    }

    public void Dispose() => file.Dispose();

    /// <summary>The name of the other host that holds the claim, if any. A claim that nobody holds any more is removed.</summary>
    private static string? RivalIn(FileInfo claim, Host host, DateTime now)
    {
        if (Path.GetFileNameWithoutExtension(claim.Name).Split('.', 3) is not [string kernel, _, string escaped])
        {
            return null;
        }

        string name = Uri.UnescapeDataString(escaped);
        bool isOwnHost = kernel == host.Kernel;

        // The probe opens the file, which makes a network file system fetch its time anew.
        bool? isHeld = isOwnHost && IsFresh() ? true : LockFile.IsHeld(claim.FullName);
        claim.Refresh();
        if (isHeld == false && !IsFresh())
        {
            Remove(claim);
        }

        // The same name on another kernel is this machine before it was restarted, unless the lock says otherwise.
        return !isOwnHost && (isHeld == true || (isHeld == false && IsFresh() && name != host.Name)) ? name : null;

        bool IsFresh() => now - claim.LastWriteTimeUtc < ProcessLocks.HeartbeatLimit;
    }

    private static void Remove(FileInfo claim)
    {
        try
        {
            claim.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is another user's, and does no harm.
        }
    }
}
