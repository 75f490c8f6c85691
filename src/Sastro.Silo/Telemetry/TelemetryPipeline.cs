using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Sastro.Grains.Telemetry;
using Sastro.Silo.Http;
using Sastro.Storage;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Silo.Telemetry;

/// <summary>Sets up OpenTelemetry in a silo's host, with the exporters that were asked for.</summary>
internal static class TelemetryPipeline
{
    private const int MostMillisecondsAtExit = 2000;

    public static void AddTo(
        HostApplicationBuilder builder, ExportSettings export, Store store, HttpSettings? http, Action<string> warn)
    {
        Dictionary<Signal, Collector> collectors = Connect(export, warn);
        builder.Configuration.AddInMemoryCollection(export.Variables);
        builder.Services.AddSingleton(services => new LastExport(() => Flush(services, collectors))).AddSingleton<SiloMetrics>();
        OpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(Describe);
        if (collectors.TryGetValue(Signal.Traces, out Collector? traces))
        {
            telemetry.WithTracing(spans => spans.AddSource(TelemetryNames.Source).AddOtlpExporter("traces", traces.Configure));
        }

        if (collectors.TryGetValue(Signal.Logs, out Collector? logs))
        {
            LogRedactor redactor = new(store.Redact, [.. export.Secrets, http?.Token ?? ""]);
            builder.Logging.AddFilter<OpenTelemetryLoggerProvider>(null, LogLevel.Critical)
                .AddFilter<OpenTelemetryLoggerProvider>("Sastro", LogLevel.Information);
            telemetry.WithLogging(
                logging => logging.AddProcessor(redactor).AddOtlpExporter("logs", logs.Configure),
                options => options.IncludeFormattedMessage = true);
        }

        if (collectors.TryGetValue(Signal.Metrics, out Collector? metrics))
        {
            telemetry.WithMetrics(meters => meters.AddOtlpExporter("metrics", metrics.Configure));
        }

        if (metrics is not null || http is not null)
        {
            telemetry.WithMetrics(meters => meters.AddMeter(TelemetryNames.Source, "System.Runtime"));
            builder.Services.AddHostedService<CounterStart>();
        }
    }

    private static Dictionary<Signal, Collector> Connect(ExportSettings export, Action<string> warn)
    {
        Dictionary<Signal, Collector> collectors = [];
        foreach (Signal signal in export.Signals)
        {
            try
            {
                collectors[signal] = new(export, signal);
            }
            catch (Exception error)
            {
                // The exporter has no exception type of its own. A header's parser quotes what it refuses.
                string cause = error is FormatException or ArgumentException ? "" : $" {UserText.Brief(error.Message)}";
                warn($"{signal} are not exported: the OTEL_EXPORTER_OTLP_* variables cannot be used.{cause}");
            }
        }

        return collectors;
    }

    /// <summary>The variables come last, so that they override these defaults.</summary>
    private static void Describe(ResourceBuilder resource) => resource
        .AddService(
            "sastro",
            serviceVersion: typeof(TelemetryPipeline).Assembly.GetName().Version!.ToString(3),
            serviceInstanceId: Invariant($"{Environment.ProcessId}-{Environment.MachineName}"))
        .AddEnvironmentVariableDetector();

    private static void Flush(IServiceProvider services, Dictionary<Signal, Collector> collectors)
    {
        IEnumerable<Task> flushes = collectors.Select(pair => Task.Factory.StartNew(
            () => pair.Value.Answers() && pair.Key switch
            {
                Signal.Traces => services.GetRequiredService<TracerProvider>().ForceFlush(MostMillisecondsAtExit),
                Signal.Metrics => services.GetRequiredService<MeterProvider>().ForceFlush(MostMillisecondsAtExit),
                _ => services.GetRequiredService<LoggerProvider>().ForceFlush(MostMillisecondsAtExit),
            },
            TaskCreationOptions.LongRunning));
        Task.WhenAny(Task.WhenAll(flushes)).Wait(MostMillisecondsAtExit);
    }

    /// <summary>Asks for the provider, so that it listens before the counters are first touched.</summary>
    private sealed class CounterStart(IServiceProvider services) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken)
        {
            services.GetRequiredService<MeterProvider>();
            services.GetRequiredService<SiloMetrics>().StartAtZero();
            return Task.CompletedTask;
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
