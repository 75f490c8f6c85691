using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Dashboard;
using Orleans.Serialization;

namespace Sastro.Silo.Http;

/// <summary>Joins the dashboard's grains, which live in the silo's host, to its routes, which live in the web server's.</summary>
internal sealed class OrleansDashboard
{
    public const string Route = "/dashboard";
    private readonly Type[] serviceTypes;

    /// <summary>Adds the dashboard to the silo.</summary>
    public OrleansDashboard(HostApplicationBuilder builder)
    {
        Assembly dashboard = typeof(DashboardOptions).Assembly;
        IServiceCollection services = builder.Services;
        int before = services.Count;
        builder.UseOrleans(silo => silo.AddDashboard());
        services.AddSerializer(serializer => serializer.AddAssembly(dashboard));

        // Otherwise profiling is switched on silo by silo, and that stops at the first silo that has no dashboard.
        services.Configure<GrainProfilerOptions>(profiler => profiler.TraceAlways = true);

        // Its start calls a grain, which just after a crash may be sought on a dead silo. This silo must not wait for that.
        ServiceDescriptor start = services.Skip(before).Single(service => service.ServiceType == typeof(IHostedService));
        services.Remove(start);
        services.AddHostedService(silo => new Unawaited((IHostedService)start.ImplementationFactory!(silo)));
        serviceTypes = [.. services.Select(service => service.ServiceType).Where(type => type.Assembly == dashboard).Distinct()];
    }

    public static void Map(WebApplication web, string? token) =>
        web.MapOrleansDashboard(Route).AddEndpointFilter(new DashboardGuard(token));

    public void Lend(IServiceProvider silo, IServiceCollection web)
    {
        Array.ForEach(serviceTypes, type => web.AddSingleton(type, _ => silo.GetRequiredService(type)));

        // Its live log would show lines from which no secret has been taken.
        web.Configure<DashboardOptions>(options => options.HideTrace = true);
    }

    private sealed class Unawaited(IHostedService service) : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => service.StartAsync(stoppingToken);
    }
}
