using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Sastro.Contracts;
using Sastro.Grains;
using Sastro.Grains.Oracles;
using Sastro.Security;
using Sastro.Silo.Http;
using Sastro.Silo.Telemetry;
using Sastro.Storage;
using Sastro.Storage.Cluster;
using Sastro.Storage.Liveness;

namespace Sastro.Silo;

/// <summary>How a standalone silo is to run.</summary>
/// <param name="Settings">Its slots, catalog and limits.</param>
/// <param name="Endpoints">Where it listens.</param>
/// <param name="Certificates">Null for plain TCP.</param>
/// <param name="Insecure">The operator allows plain TCP off loopback.</param>
/// <param name="WriteLog">Takes each line of its log.</param>
/// <param name="Http">Its HTTP port, if it has one.</param>
internal sealed record StandaloneOptions(
    SiloSettings Settings, SiloEndpoints Endpoints, ClusterCertificates? Certificates, bool Insecure, Action<string> WriteLog,
    HttpSettings? Http = null);

/// <summary>A silo that joins its store's cluster and serves until it is told to drain.</summary>
internal sealed class StandaloneSilo : IFatalErrorHandler, IDisposable
{
    private readonly TaskCompletionSource<string> expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource keeping = new();
    private readonly IHost host;
    private readonly PresenceKeeper presence;
    private readonly BlockExecutor executor;
    private Task keeper = Task.CompletedTask;

    private StandaloneSilo(Store store, StandaloneOptions options, HeldPorts ports)
    {
        Endpoints = ports.Endpoints;
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();

        // Orleans warns at length about every silo that comes or goes, which is the ordinary life of this cluster.
        bool verbose = Environment.GetEnvironmentVariable("SASTRO_DEBUG") == "1";
        builder.Logging.AddProvider(new LineLogger(line => options.WriteLog(store.Redact(line))))
            .SetMinimumLevel(verbose ? LogLevel.Information : LogLevel.Critical)
            .AddFilter("Sastro", LogLevel.Information);
        builder.UseOrleans(silo =>
        {
            silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterNames.Id)
                .Configure<EndpointOptions>(Endpoints.Configure)
                .Configure<ClusterMembershipOptions>(membership => ConfigureMembership(membership, Endpoints.IsLoopback))
                .AddSastroGrains(store, options.Settings);
            store.Tables.AddTo(silo);
            if (options.Certificates is { } certificates)
            {
                silo.UseTls(certificates.Configure);
            }
        });
        builder.Services.AddSingleton<IFatalErrorHandler>(this).AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(ports);
        builder.AddTelemetry(store, options.Http, options.WriteLog);
        host = builder.Build();
        executor = host.Services.GetRequiredService<BlockExecutor>();
        ILocalSiloDetails details = host.Services.GetRequiredService<ILocalSiloDetails>();
        SiloPresence entry = new(
            executor.Address, details.GatewayAddress.ToGatewayUri(), options.Certificates is not null,
            store.Locks.Claim(), DateTimeOffset.UtcNow, Releases.This);
        presence = ActivatorUtilities.CreateInstance<PresenceKeeper>(host.Services, entry);
    }

    public SiloEndpoints Endpoints { get; }

    public string Address => executor.Address;

    /// <summary>Completes, with the reason, if the other silos vote this one dead. It can then only end.</summary>
    public Task<string> Expelled => expelled.Task;

    public static async Task<StandaloneSilo> StartAsync(Store store, StandaloneOptions options, CancellationToken cancellation)
    {
        IPAddress listen = options.Endpoints.Listen;
        if (!options.Endpoints.IsLoopback && options.Certificates is null && !options.Insecure)
        {
            throw new BadInputException(
                $"--listen {listen} lets other machines reach this silo. "
                + "Give --tls DIR (see: sastro certificates), or else --insecure.");
        }

        await RefuseOtherReleaseAsync(store);
        IReadOnlyList<SiloPresence> serving = await store.Silos.ServingAsync();
        if (serving.FirstOrDefault(other => other.UsesTls != options.Certificates is not null) is { } unlike)
        {
            throw new BadInputException(
                $"The silo {unlike.Address} runs {(unlike.UsesTls ? "with" : "without")} --tls, "
                + "and a cluster's silos must agree.");
        }

        Task rehearsal = Task.Run(() => WarmUp.RunAsync(null), CancellationToken.None);
        using HeldPorts ports = new(options.Endpoints);
        StandaloneSilo silo = new(store, options, ports);
        try
        {
            await silo.presence.ArriveAsync(cancellation);

            // Of two releases that start at one moment, at least one now sees the other's entry.
            await RefuseOtherReleaseAsync(store);
            silo.keeper = Task.Run(() => silo.presence.KeepAsync(silo.keeping.Token), CancellationToken.None);
            await silo.host.StartAsync(cancellation);
            await rehearsal;
            await silo.presence.AnnounceAsync();
            return silo;
        }
        catch (Exception error)
        {
            await silo.LeaveAsync();
            silo.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw error is BadInputException ? error : new UnavailableException(
                store.Redact($"The silo could not join the cluster. {error.GetBaseException().Message}"));
        }
    }

    /// <summary>Takes no new block, finishes the calls under way, hands its runs over and leaves.</summary>
    public async Task DrainAsync()
    {
        await executor.DrainAsync();
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(20));
        Task leaving = host.StopAsync(patience.Token);
        await leaving.WaitAsync(TimeSpan.FromSeconds(25)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await LeaveAsync();
    }

    public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        expelled.TrySetResult(context ?? exception?.Message ?? "no reason was given");

    public void Dispose()
    {
        keeping.Cancel();
        executor.Dispose();
        host.FlushTelemetry();
    }

    /// <summary>
    /// On one machine a killed silo is known by its lock, so probes only have to find one that hangs. Across a network
    /// Orleans' own probes stay; only the table is read and written more often, so that a full restart does not wait minutes.
    /// </summary>
    internal static void ConfigureMembership(ClusterMembershipOptions membership, bool oneMachine)
    {
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(oneMachine ? 2 : 5);
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);

        // Orleans judges a peer's last write by its own clock. Its default of three periods would allow for almost no skew.
        membership.NumMissedTableIAmAliveLimit = (int)(ProcessLocks.HeartbeatLimit / membership.IAmAliveTablePublishTimeout);
        if (oneMachine)
        {
            membership.ProbeTimeout = TimeSpan.FromSeconds(3);
        }
    }

    private static async Task RefuseOtherReleaseAsync(Store store)
    {
        if (Releases.Mismatch(await store.Silos.LiveAsync()) is { } mismatch)
        {
            throw new BadInputException($"{mismatch} A cluster's silos must be of one release. To upgrade, stop them all, and "
                + "then start the new ones: the runs go on by themselves.");
        }
    }

    /// <summary>If the store is away, the entry is left for the other silos to remove.</summary>
    private async Task LeaveAsync()
    {
        await keeping.CancelAsync();

        // A heartbeat that is under way would write the entry again.
        Task leaving = keeper.ContinueWith(_ => presence.LeaveAsync(), TaskScheduler.Default).Unwrap();
        await leaving.WaitAsync(TimeSpan.FromSeconds(10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
