namespace Sastro.Storage.Liveness;

/// <summary>
/// Tells whether another process of this machine is alive, by a file lock that it holds. The system drops the lock
/// however the process ends, so a death is known at once and a busy process is never taken for dead.
/// </summary>
/// <param name="folder">Where the locks are; null if no other process can see the store.</param>
/// <param name="sharedByAll">Every user of the store sees this folder, so a missing lock means an ended process.</param>
internal sealed class ProcessLocks(string? folder, bool sharedByAll) : IDisposable
{
    /// <summary>How often a claimant writes, for the sake of other machines.</summary>
    public static readonly TimeSpan HeartbeatPeriod = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan HeartbeatLimit = TimeSpan.FromSeconds(45);
    private readonly Lock gate = new();
    private Claimant? self;
    private FileStream? held;

    /// <summary>This process, which counts as alive until this is disposed of.</summary>
    public Claimant Claim()
    {
        lock (gate)
        {
            if (self is null)
            {
                string token = Tokens.New();
                held = folder is null ? null : Take(token);
                self = new(Environment.MachineName, Environment.ProcessId, token, folder is not null && Probe(token) == true);
            }

            return self;
        }
    }

    public bool IsAlive(Claimant who, DateTimeOffset lastHeard) =>
        IsAlive(who) ?? DateTimeOffset.UtcNow - lastHeard < HeartbeatLimit;

    /// <summary>Null where no lock can tell.</summary>
    public bool? IsAlive(Claimant who) =>
        who == self ? true
        : folder is null || !who.HoldsLock ? null
        : sharedByAll ? Probe(who.Token) ?? false
        : who.Machine == Environment.MachineName ? Probe(who.Token)
        : null;

    public void Dispose()
    {
        held?.Dispose();
        (held, self) = (null, null);
    }

    private FileStream Take(string token)
    {
        try
        {
            foreach (FileInfo old in Directory.CreateDirectory(folder!).EnumerateFiles("*.lock"))
            {
                if (DateTime.UtcNow - old.LastWriteTimeUtc > TimeSpan.FromDays(30)
                    && Probe(Path.GetFileNameWithoutExtension(old.Name)) == false)
                {
                    old.Delete();
                }
            }

            return new(PathOf(token), FileMode.CreateNew, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UnavailableException($"The store cannot be used, since {folder} cannot be written: {error.Message}");
        }
    }

    /// <summary>Whether the lock is held; null if there is no such file.</summary>
    private bool? Probe(string token)
    {
        try
        {
            using FileStream probe = new(PathOf(token), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is FileNotFoundException or DirectoryNotFoundException ? null : true;
        }
    }

    private string PathOf(string token) => Path.Combine(folder!, Uri.EscapeDataString(token) + ".lock");
}
