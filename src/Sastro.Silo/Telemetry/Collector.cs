using System.Diagnostics;
using System.Globalization;
using System.Net;
using OpenTelemetry.Exporter;

namespace Sastro.Silo.Telemetry;

/// <summary>
/// Where one signal goes. It is sent a HEAD request while the silo starts, to learn whether it hangs: the last telemetry of a
/// short run is worth a moment's wait at exit, but only for a collector that answers.
/// </summary>
internal sealed class Collector
{
    /// <summary>Counted from the greeting, so it passes while the silo starts.</summary>
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(1);
    private readonly ExportSettings settings;
    private readonly Signal signal;
    private readonly long greetedAt = Stopwatch.GetTimestamp();
    private readonly Task answered;

    /// <summary>Throws what the exporter throws for settings that it cannot use, such as a missing certificate.</summary>
    public Collector(ExportSettings settings, Signal signal)
    {
        (this.settings, this.signal) = (settings, signal);
        OtlpExporterOptions options = new();
        Configure(options);

        // Made only to meet such a fault here, and not while the silo starts.
        new OtlpTraceExporter(options).Dispose();
        answered = Task.Run(() => GreetAsync(options));
    }

    /// <summary>The SDK reads a signal's own variables only when it exports all three signals.</summary>
    public void Configure(OtlpExporterOptions options)
    {
        options.Protocol = settings.UsesHttp(signal) ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        options.Endpoint = settings.EndpointOf(signal);
        options.Headers = settings.Get(signal, "HEADERS");
        options.TimeoutMilliseconds = int.Parse(settings.Get(signal, "TIMEOUT") ?? "10000", CultureInfo.InvariantCulture);
        options.Compression =
            settings.Get(signal, "COMPRESSION") == "gzip" ? OtlpExportCompression.GZip : OtlpExportCompression.None;
    }

    public bool Answers() =>
        answered.Wait(Math.Max(0, (int)(TimeToAnswer - Stopwatch.GetElapsedTime(greetedAt)).TotalMilliseconds));

    /// <summary>Ends at any reply or prompt refusal, since an export would then end as promptly.</summary>
    private static async Task GreetAsync(OtlpExporterOptions options)
    {
        using HttpClient client = options.HttpClientFactory();
        while (true)
        {
            using HttpRequestMessage request = new(HttpMethod.Head, options.Endpoint);
            if (options.Protocol == OtlpExportProtocol.Grpc)
            {
                (request.Version, request.VersionPolicy) = (HttpVersion.Version20, HttpVersionPolicy.RequestVersionExact);
            }

            try
            {
                (await client.SendAsync(request)).Dispose();
                return;
            }
            catch (HttpRequestException)
            {
                return;
            }
            catch (OperationCanceledException)
            {
                await Task.Delay(TimeToAnswer);
            }
        }
    }
}
