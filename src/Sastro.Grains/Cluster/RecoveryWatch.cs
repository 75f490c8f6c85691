using Microsoft.Extensions.Hosting;
using Sastro.Contracts;

namespace Sastro.Grains.Cluster;

/// <summary>Has the unfinished runs woken when this silo starts and whenever another comes or goes.</summary>
internal sealed class RecoveryWatch(IClusterMembershipService membership, IGrainFactory grains, TimeProvider time)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        MembershipVersion? handled = null;
        using PeriodicTimer timer = new(TimeSpan.FromMilliseconds(250), time);
        do
        {
            MembershipVersion current = membership.CurrentSnapshot.Version;
            try
            {
                if (current != handled)
                {
                    await grains.GetGrain<IRunQueueGrain>(0).WakeAll().WaitAsync(TimeSpan.FromSeconds(3), stoppingToken);
                    handled = current;
                }
            }
            catch (Exception) when (!stoppingToken.IsCancellationRequested)
            {
                // Whatever the cause, the next tick tries again; the runs themselves report an outage.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
