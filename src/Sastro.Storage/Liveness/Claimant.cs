namespace Sastro.Storage.Liveness;

/// <summary>A process that holds something in a store: an embedded run, or a silo's place in the cluster.</summary>
/// <param name="Machine">Its machine's name.</param>
/// <param name="ProcessId">For messages only, since the system reuses them.</param>
/// <param name="Token">Names its lock file.</param>
/// <param name="HoldsLock">False on a file system without locks, where only its heartbeat tells.</param>
internal sealed record Claimant(string Machine, int ProcessId, string Token, bool HoldsLock);
