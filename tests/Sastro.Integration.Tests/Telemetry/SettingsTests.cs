using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using Sastro.Grains;
using Sastro.Silo.Telemetry;
using Sastro.Storage;
using Sastro.Storage.Azure;

namespace Sastro.Integration.Tests.Telemetry;

public class SettingsTests
{
    private const string Endpoint = "EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:1";

    [Theory]
    [InlineData("SERVICE_NAME=lab", "", null)]
    [InlineData("EXPORTER_OTLP_ENDPOINT=", "", null)]
    [InlineData(Endpoint, "Traces Metrics Logs", null)]
    [InlineData($"{Endpoint} SDK_DISABLED=TRUE", "", null)]
    [InlineData($"{Endpoint} METRICS_EXPORTER=none", "Traces Logs", null)]
    [InlineData("EXPORTER_OTLP_LOGS_ENDPOINT=http://127.0.0.1:1", "Logs", null)]
    [InlineData("TRACES_EXPORTER=console,otlp", "Traces", null)]
    [InlineData($"{Endpoint} TRACES_EXPORTER=zipkin", "Metrics Logs", "OTEL_TRACES_EXPORTER is \"zipkin\". Give otlp or none.")]
    [InlineData($"{Endpoint} EXPORTER_OTLP_LOGS_PROTOCOL=http/json", "Traces Metrics", "LOGS_PROTOCOL is \"http/json\"")]
    [InlineData("EXPORTER_OTLP_ENDPOINT=me:hunter2@collector:4317", "", "OTEL_EXPORTER_OTLP_ENDPOINT is no http or https URL")]
    [InlineData($"{Endpoint} EXPORTER_OTLP_HEADERS=hunter2", "", "OTEL_EXPORTER_OTLP_HEADERS is no list of headers")]
    [InlineData($"{Endpoint} METRIC_EXPORT_INTERVAL=0", "Traces Metrics Logs", "INTERVAL is \"0\", so its default holds")]
    [InlineData($"{Endpoint} EXPORTER_OTLP_TIMEOUT=5s", "Traces Metrics Logs", "TIMEOUT is \"5s\", so its default holds")]
    public void Only_what_is_asked_for_and_usable_is_exported(string variables, string signals, string? warning)
    {
        List<string> warnings = [];
        Assert.Equal(signals, string.Join(' ', Read(variables, warnings).Signals));
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning, text));
        Assert.All(warnings, text => Assert.DoesNotContain("hunter2", text));
    }

    [Theory]
    [InlineData(Endpoint, "http://127.0.0.1:1/")]
    [InlineData($"{Endpoint}/base/ EXPORTER_OTLP_PROTOCOL=http/protobuf", "http://127.0.0.1:1/base/v1/logs")]
    [InlineData("EXPORTER_OTLP_LOGS_ENDPOINT=http://127.0.0.1:2/a EXPORTER_OTLP_PROTOCOL=http/protobuf", "http://127.0.0.1:2/a")]
    [InlineData("LOGS_EXPORTER=otlp EXPORTER_OTLP_LOGS_PROTOCOL=http/protobuf", "http://localhost:4318/v1/logs")]
    public void Endpoints_follow_the_specification(string variables, string url) =>
        Assert.Equal(url, Read(variables, []).EndpointOf(Signal.Logs).AbsoluteUri);

    [Fact]
    public void Logs_lose_their_secrets_in_every_field()
    {
        const string Key = "a2V5IG9mIHRoaXMgdGVzdA==";
        using Store store = AzureStore.Open(
            $"AccountName=a;AccountKey={Key};BlobEndpoint=http://127.0.0.1:1/a;TableEndpoint=http://127.0.0.1:1/a", "sastro");
        LogRedactor redactor = new(store.Redact, Read("EXPORTER_OTLP_HEADERS=tenant=1,key=hunter2%20hunter2", []).Secrets);
        Recorder recorder = new();
        using (ILoggerFactory logs = LoggerFactory.Create(logging => logging.AddOpenTelemetry(options =>
            options.AddProcessor(redactor).AddProcessor(recorder).IncludeFormattedMessage = true)))
        {
            Log.StoreOutage(logs.CreateLogger("Sastro"), "run-1", $"Refused {Key}.");
            Log.SolverFault(logs.CreateLogger("Sastro"), "run-1", new IOException("hunter2 hunter2", new IOException(Key)));
        }

        Assert.Contains("Run run-1 waits for the store. Refused [secret].", recorder.Text);
        Assert.Contains("[sastro.run.id, run-1]", recorder.Text);
        Assert.Contains("[exception.message, [secret]]", recorder.Text);
        Assert.DoesNotMatch($"hunter2|{Key}", recorder.Text);
    }

    private static ExportSettings Read(string variables, List<string> warnings) => new(
        variables.Split(' ').Select(pair => pair.Split('=', 2)).ToDictionary(pair => $"OTEL_{pair[0]}", pair => pair[1]),
        warnings.Add);

    private sealed class Recorder : BaseProcessor<LogRecord>
    {
        public string Text { get; private set; } = "";

        public override void OnEnd(LogRecord data) =>
            Text += $"{data.Body} {data.FormattedMessage} {data.Exception} {string.Join(' ', data.Attributes)}\n";
    }
}
