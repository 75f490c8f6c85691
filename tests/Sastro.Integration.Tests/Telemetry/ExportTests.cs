using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Telemetry;

public class ExportTests
{
    private static readonly string[] Run = ["run", Workplace.Example("ex3.json"), "--solver", "sastro-df", "--budget", "2000"];

    [Fact]
    public async Task A_collector_that_refuses_or_never_answers_changes_nothing()
    {
        using Workplace place = new();
        JsonNode alone = await place.JsonAsync(Run);
        using Socket closed = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        using TcpListener silent = new(IPAddress.Loopback, 0);
        silent.Start();

        // A process that waited for an export would outlast the test's deadline. The benchmark times the exit.
        place.Environment["OTEL_EXPORTER_OTLP_TIMEOUT"] = "3600000";
        foreach (EndPoint collector in (EndPoint[])[closed.LocalEndPoint, silent.LocalEndpoint])
        {
            place.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{collector}";
            JsonNode result = await place.JsonAsync(Run);
            Assert.Equal(alone["history"].ToJsonString(), result["history"].ToJsonString());
            Assert.Equal(alone["calls"].ToJsonString(), result["calls"].ToJsonString());
        }

        Assert.True(silent.Pending(), "The run never tried the collector.");
    }

    [Fact]
    public async Task A_short_run_exports_all_three_signals_and_no_secret()
    {
        const string Secret = "s3cret-0f-this-test";
        using Workplace place = new();
        using RecordingCollector collector = new();
        collector.ReceiveFrom(place);

        // No secret is logged on purpose, so words that are logged stand in for one.
        place.Environment["OTEL_EXPORTER_OTLP_HEADERS"] = $"api-key={Secret},other-key=goes%20on%20from";
        place.Environment["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = $"{collector.Url}/elsewhere";
        place.Environment["OTEL_SERVICE_NAME"] = "bakery-lab";
        place.Environment["OTEL_METRIC_EXPORT_INTERVAL"] = "0";
        place.Write("run.json", """
            {
              "variables": [{"name": "x", "start": 1}],
              "objective": {"command": ["sh", "-c", "echo password-of-the-simulator >&2; exit 1"], "protocol": "args"}
            }
            """);

        Outcome failed = (await place.RunAsync("run", "run.json", "--id", "doomed-run")).Expect(1);

        Assert.Contains("password-of-the-simulator", failed.Output + failed.Error);
        Assert.Contains("warning: OTEL_METRIC_EXPORT_INTERVAL", failed.Error);
        Assert.Contains("sastro.calls.failed", collector.BodiesAt("/v1/metrics"));
        Assert.Matches("(?s)block.*doomed-run", collector.BodiesAt("/v1/traces"));
        Assert.Matches("(?s)Run doomed-run is failed.*sastro.run.id", collector.BodiesAt("/elsewhere"));
        Assert.Contains("Run doomed-run [secret] 0 calls", collector.BodiesAt("/elsewhere"));
        Assert.All(collector.Exports, export =>
        {
            Assert.Equal(Secret, export.Key);
            Assert.Contains("bakery-lab", export.Body);
            Assert.DoesNotContain(Secret, export.Body);
            Assert.DoesNotContain("password-of-the-simulator", export.Body);
        });
    }

    [Fact]
    public async Task A_setting_that_the_exporter_refuses_gives_a_warning_and_the_run_goes_on()
    {
        using Workplace place = new();
        using RecordingCollector collector = new();
        collector.ReceiveFrom(place);
        place.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url.Replace("http:", "https:", StringComparison.Ordinal);
        place.Environment["OTEL_EXPORTER_OTLP_CERTIFICATE"] = "missing.pem";

        Assert.Matches("warning: .*not exported.*missing.pem", (await place.RunAsync(Run)).Expect(0).Error);
    }

    [Fact]
    public async Task Unasked_telemetry_is_not_even_loaded()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test reads /proc.");
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        cluster.Place.Environment["OTEL_SERVICE_NAME"] = "named-but-sent-nowhere";
        cluster.Hold();
        SastroProcess run = cluster.Place.Start("run", SleepyCluster.RunFile, "--simulators", cluster.Catalog("own", 0));
        await Eventually.TrueAsync(() => cluster.CallsOf("own") > 0, "the first call");

        string loaded = await File.ReadAllTextAsync($"/proc/{run.Id}/maps");

        Assert.Contains("Orleans.Runtime.dll", loaded);
        Assert.DoesNotMatch(@"OpenTelemetry|Orleans\.Dashboard|Kestrel|AspNetCore\.(Http|Routing|Hosting)", loaded);
    }
}
