using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;
using Orleans.Runtime.Hosting;
using Sastro.Grains.Cluster;
using Sastro.Grains.Oracles;
using Sastro.Grains.Runs;
using Sastro.Storage;

namespace Sastro.Grains;

internal static class GrainServices
{
    /// <summary>Adds what the grains need. The caller keeps the store, and disposes of it after the silo.</summary>
    public static ISiloBuilder AddSastroGrains(this ISiloBuilder silo, Store store, SiloSettings settings)
    {
        silo.Services.TryAddSingleton(TimeProvider.System);
        silo.Services
            .AddSingleton(store)
            .AddSingleton(settings)
            .AddSingleton<SimulatorCache>()
            .AddSingleton<BlockExecutor>()
            .AddSingleton<ICluster, ClusterView>()
            .AddSingleton<RunServices>()
            .AddPlacementDirector<NamedSiloPlacement, NamedSiloDirector>();
        silo.AddGrainDirectory(EmptyDirectory.Name, (_, _) => new EmptyDirectory());

        if (!settings.IsEmbedded)
        {
            silo.Services.AddHostedService<RecoveryWatch>();
            silo.Configure<ReminderOptions>(reminders => reminders.MinimumReminderPeriod = RunQueueGrain.ReminderPeriod);
        }

        // Oracle grains are many and hold nothing, so they need not linger for the default quarter of an hour.
        return silo.Configure<GrainCollectionOptions>(collection =>
        {
            collection.CollectionQuantum = TimeSpan.FromSeconds(10);
            collection.CollectionAge = TimeSpan.FromSeconds(20);
        });
    }
}
