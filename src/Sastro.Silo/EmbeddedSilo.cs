using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Sastro.Contracts;
using Sastro.Grains;
using Sastro.Silo.Telemetry;
using Sastro.Storage;

namespace Sastro.Silo;

/// <summary>
/// A cluster of one silo inside this process. It opens no port and joins nothing, so any number can share a store.
/// </summary>
internal sealed class EmbeddedSilo(IHost host) : IDisposable
{
    public IGrainFactory Grains { get; } = host.Services.GetRequiredService<IGrainFactory>();

    public static async Task<EmbeddedSilo> StartAsync(Store store, SiloSettings settings)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder.UseOrleans(silo =>
        {
            // Only a name for this silo: nothing listens there.
            IPEndPoint name = new(IPAddress.Loopback, 11111);
            silo.UseDevelopmentClustering(name)
                .Configure<EndpointOptions>(
                    at => (at.AdvertisedIPAddress, at.SiloPort, at.GatewayPort) = (name.Address, name.Port, 0))
                .AddSastroGrains(store, settings);
            RemoveListener(silo.Services);
        });
        builder.AddTelemetry(store, http: null, Console.Error.WriteLine);
        IHost host = builder.Build();
        await host.StartAsync();
        return new(host);
    }

    /// <summary>
    /// Ends the simulators. Runs are saved by then and there is no cluster to take leave of, so Orleans is not waited for.
    /// </summary>
    public void Dispose()
    {
        host.Services.GetRequiredService<Grains.Oracles.BlockExecutor>().Dispose();
        host.FlushTelemetry();
    }

    /// <summary>
    /// An embedded silo runs any command that it is sent, so no other process may reach it. Orleans has no switch for that.
    /// </summary>
    private static void RemoveListener(IServiceCollection services) => services.Remove(services.Single(service =>
        service.ServiceType == typeof(ILifecycleParticipant<ISiloLifecycle>)
            && service.ImplementationType?.Name == "SiloConnectionListener"));
}
