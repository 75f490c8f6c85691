using Sastro.Storage;
using Sastro.Storage.Cluster;
using Sastro.Storage.Liveness;

namespace Sastro.Silo;

/// <summary>
/// Keeps this silo's entry in the store fresh, and strikes from the cluster the silos of this machine whose process has
/// ended. That is certain and takes a moment, so Orleans' probes can stay patient enough for a busy machine.
/// </summary>
internal sealed class PresenceKeeper(
    Store store, SiloPresence presence, IMembershipTable table, IClusterMembershipService membership)
{
    private readonly Dictionary<SiloAddress, Claimant?> processes = [];

    /// <summary>Before joining, since a joining silo waits for every silo that the table calls active.</summary>
    public async Task ArriveAsync(CancellationToken cancellation)
    {
        await store.Silos.WriteAsync(presence with { Gateway = null });
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation);
        foreach (MembershipEntry member in (await table.ReadAllAsync(cancellation)).Members.Select(row => row.Item1))
        {
            await BuryIfEndedAsync(member.SiloAddress, member.Status, cancellation);
        }
    }

    public Task AnnounceAsync() => store.Silos.WriteAsync(presence with { SeenAt = DateTimeOffset.UtcNow });

    public async Task KeepAsync(CancellationToken cancellation)
    {
        DateTimeOffset announced = DateTimeOffset.UtcNow;
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(TimeSpan.FromMilliseconds(500), cancellation);
                foreach (ClusterMember member in membership.CurrentSnapshot.Members.Values)
                {
                    if (await BuryIfEndedAsync(member.SiloAddress, member.Status, cancellation))
                    {
                        await membership.Refresh(default, cancellation);
                    }
                }

                if (DateTimeOffset.UtcNow - announced > ProcessLocks.HeartbeatPeriod)
                {
                    await AnnounceAsync();
                    announced = DateTimeOffset.UtcNow;
                }
            }
            catch (Exception)
            {
                // A store outage, which each provider words in its own way. The next pass tries again.
            }
        }
    }

    public Task LeaveAsync() => store.Silos.RemoveAsync(presence.Address);

    private async Task<bool> BuryIfEndedAsync(SiloAddress silo, SiloStatus status, CancellationToken cancellation)
    {
        if (!processes.TryGetValue(silo, out Claimant? process))
        {
            processes[silo] = process = (await store.Silos.ReadAsync(silo.ToParsableString()))?.Process;
        }

        if (process is null || (status != SiloStatus.Dead && store.Locks.IsAlive(process) != false))
        {
            return false;
        }

        while (await table.ReadRowAsync(silo, cancellation) is { Members: [{ Item1.Status: not SiloStatus.Dead } row] } read)
        {
            row.Item1.Status = SiloStatus.Dead;
            row.Item1.AddSuspector(SiloAddress.FromParsableString(presence.Address), DateTime.UtcNow);
            await table.UpdateRowAsync(row.Item1, row.Item2, read.Version.Next(), cancellation);
        }

        await store.Silos.RemoveAsync(silo.ToParsableString());
        processes[silo] = null;
        return status != SiloStatus.Dead;
    }
}
