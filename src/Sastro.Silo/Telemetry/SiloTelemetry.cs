using Microsoft.Extensions.Hosting;
using Sastro.Silo.Http;
using Sastro.Storage;

namespace Sastro.Silo.Telemetry;

/// <summary>
/// The switch for telemetry. While it is off, no assembly of OpenTelemetry, ASP.NET or the dashboard is loaded.
/// </summary>
internal static class SiloTelemetry
{
    public static void AddTelemetry(this HostApplicationBuilder builder, Store store, HttpSettings? http, Action<string> note)
    {
        Action<string> warn = text => note($"warning: {text}");
        ExportSettings export = new(Environment.GetEnvironmentVariables(), warn);
        if (export.Signals.Count > 0 || http is not null)
        {
            TelemetryPipeline.AddTo(builder, export, store, http, warn);
        }

        if (http is not null)
        {
            HttpPort.AddTo(builder, http, warn);
        }
    }

    /// <summary>
    /// Sends what has not been exported yet. Neither kind of silo disposes of its host, which would wait longer.
    /// </summary>
    public static void FlushTelemetry(this IHost host) => (host.Services.GetService(typeof(LastExport)) as LastExport)?.Send();
}

internal sealed record LastExport(Action Send);
