using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using Sastro.Contracts;
using Sastro.Grains.Oracles;

namespace Sastro.Silo.Http;

/// <summary>
/// A silo's web server. It has a host of its own, so that it answers before the silo has joined and until it has left.
/// </summary>
internal sealed class HttpPort(IServiceProvider silo, HttpSettings settings, OrleansDashboard? dashboard) : IHostedService
{
    private WebApplication? web;

    public static void AddTo(HostApplicationBuilder builder, HttpSettings settings, Action<string> warn)
    {
        builder.Services.ConfigureOpenTelemetryMeterProvider(meters => meters.AddPrometheusExporter(prometheus =>
            (prometheus.ScopeInfoEnabled, prometheus.ScrapeResponseCacheDurationMilliseconds) = (false, 0)));
        OrleansDashboard? dashboard = settings.ServesDashboard ? new(builder) : null;
        if (dashboard is null)
        {
            warn($"{OrleansDashboard.Route} is off: --http-listen is not loopback and {HttpSettings.TokenVariable} is not set.");
        }

        // Hosted services start in this order, and stop in the reverse.
        builder.Services.Insert(0, ServiceDescriptor.Singleton<IHostedService>(silo => new HttpPort(silo, settings, dashboard)));
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        // The empty builder reads no ASPNETCORE_* variable, so only the options decide where it listens.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(settings.Endpoint));
        builder.Services.AddRouting().AddSingleton<IHostLifetime, CallerLifetime>();
        dashboard?.Lend(silo, builder.Services);
        web = builder.Build();
        web.MapPrometheusScrapingEndpoint("/metrics", silo.GetRequiredService<MeterProvider>(), null, null);
        web.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], AnswerHealthAsync);
        if (dashboard is not null)
        {
            OrleansDashboard.Map(web, settings.Token);
        }

        return web.StartAsync(cancellationToken);
    }

    /// <summary>Open requests are dropped: none of them is worth holding up a silo that has left.</summary>
    public Task StopAsync(CancellationToken cancellationToken) => web?.StopAsync(new(canceled: true)) ?? Task.CompletedTask;

    private Task AnswerHealthAsync(HttpContext http)
    {
        bool started = silo.GetRequiredService<IHostApplicationLifetime>().ApplicationStarted.IsCancellationRequested;
        string state = !started ? "starting" : silo.GetRequiredService<BlockExecutor>().Report().Draining ? "draining" : "ready";
        http.Response.StatusCode = state == "ready" ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync($"{state}\n");
    }
}
