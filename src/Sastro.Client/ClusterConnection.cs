using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using Sastro.Contracts;
using Sastro.Security;
using Sastro.Storage;
using Sastro.Storage.Cluster;
using Sastro.Text;

namespace Sastro.Client;

/// <summary>An Orleans client of a store's cluster. It connects within seconds or says why not.</summary>
internal sealed class ClusterConnection(IHost host) : IAsyncDisposable
{
    private const int DeadlineSeconds = 8;

    /// <summary>A silo whose lock shows it alive may only be slow, on a machine that its simulators keep busy.</summary>
    private const int DeadlineIfAliveSeconds = 30;

    public IGrainFactory Grains { get; } = host.Services.GetRequiredService<IClusterClient>();

    public static UnavailableException NoCluster(Store store) =>
        new($"No silo is running on the store {UserText.Escape(store.Name)}. Start one: sastro silo");

    public static async Task<ClusterConnection> OpenAsync(Store store, string? tlsFolder, CancellationToken cancellation)
    {
        var certificates = ClusterCertificates.Load(tlsFolder, ClusterCertificates.Client);
        IReadOnlyList<SiloPresence> silos = await store.Silos.ServingAsync();
        if (silos.Count == 0)
        {
            throw NoCluster(store);
        }

        // Silos would pass over, in silence, the parts of a submission that their release does not know.
        if (Releases.Mismatch(silos) is { } mismatch)
        {
            throw new UnavailableException($"{mismatch} Use a client of the silos' release, or upgrade the silos.");
        }

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterNames.Id)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = RegisteredGateways.Staleness)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .Services.AddSingleton<IGatewayListProvider>(new RegisteredGateways(store.Silos));
            if (certificates is not null)
            {
                client.UseTls(certificates.Configure);
            }
        });
        int deadline = silos.Any(silo => store.Locks.IsAlive(silo.Process) == true) ? DeadlineIfAliveSeconds : DeadlineSeconds;
        IHost host = builder.Build();
        try
        {
            await host.StartAsync(cancellation).WaitAsync(TimeSpan.FromSeconds(deadline), cancellation);
            return new(host);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            _ = Task.Run(host.Dispose, CancellationToken.None);
            throw new UnavailableException(store.Redact(Explain(error, silos[0].UsesTls, certificates is not null)));
        }
    }

    public async ValueTask DisposeAsync()
    {
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(1));
        await host.StopAsync(patience.Token).WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _ = Task.Run(host.Dispose, CancellationToken.None);
    }

    private static string Explain(Exception error, bool silosUseTls, bool hasCertificate) => (silosUseTls, hasCertificate) switch
    {
        (true, false) => "The cluster refused this client, which has no certificate. Give --tls DIR, or set SASTRO_TLS.",
        (false, true) => "The cluster runs without TLS, and this client was given --tls or SASTRO_TLS.",
        _ when error is TimeoutException => "The cluster's silos do not answer. They may be frozen or overloaded, "
            + "or their gateway ports closed to this machine.",
        (true, true) => "The cluster cannot be reached, or it refused this client. Are its certificates from the silos' own "
            + $"`sastro certificates` folder? {UserText.Brief(error.GetBaseException().Message)}",
        _ => $"The cluster cannot be reached. {UserText.Brief(error.GetBaseException().Message)}",
    };
}
