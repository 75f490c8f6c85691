using System.Collections.Concurrent;
using Sastro.Contracts;
using Sastro.Grains.Oracles;

namespace Sastro.Grains.Cluster;

/// <summary>The live silos and what they offer, shared by the runs of this silo. It asks them only while someone looks.</summary>
internal sealed class ClusterView(
    IClusterMembershipService membership, IGrainFactory grains, BlockExecutor executor, TimeProvider time) : ICluster
{
    private static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(2);
    private readonly ConcurrentDictionary<string, SiloReport> reports = new();
    private readonly Lock gate = new();
    private (MembershipVersion Version, string[] Silos) members = (default, []);
    private long refreshedAt;

    public string Self => executor.Address;

    public IReadOnlyList<SiloReport> Silos()
    {
        string[] live = Members();
        List<SiloReport> silos = [executor.Report()];
        foreach (string address in live)
        {
            if (reports.TryGetValue(address, out SiloReport? report))
            {
                silos.Add(report);
            }
        }

        return silos;
    }

    public async Task<IReadOnlyList<SiloReport>> FreshSilosAsync()
    {
        Task asked = Task.WhenAll(Members().Where(silo => !reports.ContainsKey(silo)).Select(AskAsync));
        await Task.WhenAny(asked, Task.Delay(RefreshPeriod, time));
        return Silos();
    }

    public ISiloAgentGrain Agent(string silo) => grains.GetGrain<ISiloAgentGrain>(silo);

    public IOracleGrain Oracle(string silo, string name) => grains.GetGrain<IOracleGrain>(NamedSiloPlacement.Key(silo, name));

    public IReadOnlySet<string> Live() => Members().Append(executor.Address).ToHashSet();

    private string[] Members()
    {
        lock (gate)
        {
            ClusterMembershipSnapshot snapshot = membership.CurrentSnapshot;
            if (snapshot.Version != members.Version || time.GetElapsedTime(refreshedAt) > RefreshPeriod)
            {
                IEnumerable<ClusterMember> active =
                    snapshot.Members.Values.Where(member => member.Status is SiloStatus.Active or SiloStatus.ShuttingDown);
                string[] others = [.. active.Select(member => member.SiloAddress.ToParsableString()).Except([executor.Address])];
                members = (snapshot.Version, others);
                refreshedAt = time.GetTimestamp();
                foreach (string gone in reports.Keys.Except(others))
                {
                    reports.TryRemove(gone, out _);
                }

                _ = Task.Run(() => Task.WhenAll(others.Select(AskAsync)));
            }

            return members.Silos;
        }
    }

    private async Task AskAsync(string silo)
    {
        // A silo that has just joined may not be known to placement yet, and should not wait a whole period for work.
        for (int attempt = 0; attempt < 5; attempt++)
        {
            try
            {
                reports[silo] = await Agent(silo).Describe();
                return;
            }
            catch (Exception error) when (ClusterFaults.IsPassing(error))
            {
                await Task.Delay(200);
            }
        }
    }
}
