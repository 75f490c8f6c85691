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
    private volatile bool serves;

    /// <summary>Before joining, since a joining silo waits for every silo that the table calls active.</summary>
    public async Task ArriveAsync(CancellationToken cancellation)
    {
        await BeatAsync();
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation);
        MembershipEntry[] members = [.. (await table.ReadAllAsync(cancellation)).Members.Select(row => row.Item1)];
        await store.Silos.SweepAsync(members.Select(member => member.SiloAddress.ToParsableString()));
        foreach (MembershipEntry member in members)
        {
            await BuryIfEndedAsync(member.SiloAddress, member.Status, cancellation);
        }
    }

    public Task AnnounceAsync()
    {
        serves = true;
        return BeatAsync();
    }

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
                    await BeatAsync();
                    announced = DateTimeOffset.UtcNow;
                    await (serves
                        ? store.Silos.SweepAsync(membership.CurrentSnapshot.Members.Keys.Select(silo => silo.ToParsableString()))
                        : Task.CompletedTask);
                }
            }
            catch (Exception)
            {
                // A store outage, which each provider words in its own way. The next pass tries again.
            }
        }
    }

    /// <summary>Also for a silo that failed to join, whose row Orleans may have left as joining or active.</summary>
    public Task LeaveAsync() => BuryAsync(SiloAddress.FromParsableString(presence.Address), CancellationToken.None);

    /// <summary>Clients are not sent to a silo that is still joining.</summary>
    private Task BeatAsync() =>
        store.Silos.WriteAsync(presence with { Gateway = serves ? presence.Gateway : null, SeenAt = DateTimeOffset.UtcNow });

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

        await BuryAsync(silo, cancellation);
        processes[silo] = null;
        return status != SiloStatus.Dead;
    }

    private async Task BuryAsync(SiloAddress silo, CancellationToken cancellation)
    {
        while (await table.ReadRowAsync(silo, cancellation) is { Members: [{ Item1.Status: not SiloStatus.Dead } row] } read)
        {
            row.Item1.Status = SiloStatus.Dead;
            row.Item1.AddSuspector(SiloAddress.FromParsableString(presence.Address), DateTime.UtcNow);
            await table.UpdateRowAsync(row.Item1, row.Item2, read.Version.Next(), cancellation);
        }

        await store.Silos.RemoveAsync(silo.ToParsableString());
    }
}
