namespace Sastro.Storage.Liveness;

/// <summary>
/// Tells whether another process of this machine is alive, by a file lock that it holds. The system drops the lock
/// however the process ends, so a death is known at once and a busy process is never taken for dead.
/// </summary>
/// <param name="folder">Where the locks are; null if no other process can see the store.</param>
/// <param name="sharedByAll">Every user of the store sees this folder, so a missing lock means an ended process.</param>
internal sealed class ProcessLocks(string? folder, bool sharedByAll) : IDisposable
{
    public const string FolderName = "locks";

    /// <summary>How often a claimant writes, for the sake of other machines.</summary>
    public static readonly TimeSpan HeartbeatPeriod = TimeSpan.FromSeconds(10);

    /// <summary>A heartbeat that looks this old means an ended process. It allows for clocks that are 30 s apart.</summary>
    public static readonly TimeSpan HeartbeatLimit = TimeSpan.FromSeconds(45);
    private readonly Lock gate = new();
    private Claimant? self;
    private FileStream? held;

    /// <summary>For a store on a server. Each user has a folder, since one user's locks need not be open to another.</summary>
    public static ProcessLocks InTemporaryFolder() =>
        new(Path.Combine(Path.GetTempPath(), $"sastro-locks-{Uri.EscapeDataString(Environment.UserName)}"), sharedByAll: false);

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

            return LockFile.Take(PathOf(token));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UnavailableException($"The store cannot be used, since {folder} cannot be written: {error.Message}");
        }
    }

    private bool? Probe(string token) => LockFile.IsHeld(PathOf(token));

    private string PathOf(string token) => Path.Combine(folder!, Uri.EscapeDataString(token) + ".lock");
}
