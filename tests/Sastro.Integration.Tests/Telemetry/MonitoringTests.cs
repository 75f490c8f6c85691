using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sastro.Integration.Tests.Telemetry;

public partial class MonitoringTests
{
    [Theory]
    [InlineData("check", "config", "prometheus.yml")]
    [InlineData("test", "rules", "alerts.test.yml")]
    public async Task Promtool_accepts_the_configuration_and_sees_the_alerts_fire(string verb, string noun, string file)
    {
        Needs.Programs("promtool");
        ProcessStartInfo start = new("promtool", [verb, noun, LocalCluster.Deployed($"prometheus/{file}")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var promtool = Process.Start(start);
        string[] said = await Task.WhenAll(promtool.StandardOutput.ReadToEndAsync(), promtool.StandardError.ReadToEndAsync());
        await promtool.WaitForExitAsync();
        Assert.True(promtool.ExitCode == 0, string.Concat(said));
    }

    [Theory]
    [InlineData("--store", "postgresql://user:hunter2@127.0.0.1:1/db")]
    [InlineData("--", "--store=postgres://user@127.0.0.1:1/db?password=hunter2")]
    public async Task The_local_cluster_puts_no_password_on_a_command_line(string option, string value)
    {
        Needs.Programs("bash");
        Outcome outcome = await Shipping.Deployment.RunProgramAsync(
            "bash", LocalCluster.Deployed("local-cluster.sh"), option, value);
        Assert.Contains("PGPASSWORD", outcome.Expect(2).Error);
        Assert.DoesNotContain("hunter2", outcome.Error);
    }

    /// <summary>One test, since the cluster takes longer to start than all of these checks.</summary>
    [Fact]
    public async Task The_local_cluster_shows_its_runs_in_Prometheus_and_the_Aspire_dashboard_and_stops_cleanly()
    {
        Needs.Programs("bash", "node", "npm", "prometheus", "python3");
        using SleepyCluster files = await SleepyCluster.CreateAsync();
        Workplace place = files.Place;
        string catalog = files.Catalog("all", 0.01);
        using LocalCluster cluster = await LocalCluster.StartAsync(place, "--slots", "1", "--simulators", catalog);
        foreach ((string name, string value) in cluster.Environment)
        {
            place.Environment[name] = value;
        }

        await TotalsAgreeWithTheResultAsync(place, cluster);

        await place.JsonAsync("submit", SleepyCluster.RunFile, "--id", "long", "--solver", "sastro-df", "--budget", "1e8");
        await TheTraceArrivesFromBothSilosAsync(cluster);
        await EveryQueryHasDataAsync(cluster);
        await Eventually.TrueAsync(async () => await cluster.QueryAsync("sum(sastro_blocks_queued)") is [> 0], "a backlog");
        Assert.Equal("cancelled", (string)(await place.JsonAsync("cancel", "long"))["status"]);
        await cluster.ShowsAsync("sum(sastro_runs_ended_total{sastro_status='cancelled'})", 1);
        await cluster.ShowsAsync("sastro_run_budget_used");
        await cluster.ShowsAsync("sastro_run_busy");

        await place.JsonAsync("run", Workplace.Example("ex1.json"), "--id", "embedded", "--budget", "500");
        await Eventually.TrueAsync(async () => (await cluster.SpansAsync("embedded")).Any(span => span.Name == "end"), "its end");
        string received = await cluster.ReceivedAsync("logs") + await cluster.ReceivedAsync("spans");
        Assert.Contains("Run long goes on", received);
        Assert.DoesNotContain("AccountKey", received);

        int otlpPort = new Uri(place.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"]).Port;
        Assert.Equal(0, await cluster.StopAsync());
        Assert.All(["silo-1", "silo-2"], silo => Assert.Contains("has left the cluster", cluster.Log(silo)));
        Assert.Contains("successfully closed", cluster.Log("azurite"));
        Assert.DoesNotContain(Ports.Listening(), at => at.Port == otlpPort || cluster.PagePorts.Contains(at.Port));
    }

    private static async Task TotalsAgreeWithTheResultAsync(Workplace place, LocalCluster cluster)
    {
        place.Write("edge.json", """
            {
              "variables": [{"name": "a", "start": 0.1, "min": -5, "max": 5}],
              "inputs": [{"name": "x", "distribution": "normal", "mean": 1, "sd": 1}],
              "objective": {"formula": "(a - x)^2 + sqrt(a)"}, "solver": {"preset": "sastro-df"}, "budget": 20000
            }
            """);
        await place.JsonAsync("submit", "edge.json", "--id", "edge");
        JsonNode result = await place.JsonAsync("watch", "edge");
        Assert.True((long)result["failedCalls"] > 0);
        await cluster.ShowsAsync("sum(sastro_calls_total)", (long)result["calls"]);
        await cluster.ShowsAsync("sum(sastro_calls_failed_total)", (long)result["failedCalls"]);
        await cluster.ShowsAsync("sum(sastro_runs_ended_total{sastro_status='completed'})", 1);
        await cluster.ShowsAsync($"sum(sastro_silo_calls_total) >= bool {result["calls"]}", 1);
    }

    private static async Task TheTraceArrivesFromBothSilosAsync(LocalCluster cluster)
    {
        Span[] spans = [];
        await Eventually.TrueAsync(
            async () =>
            {
                spans = await cluster.SpansAsync("long");
                IEnumerable<string> silos =
                    from run in spans
                    join iteration in spans on run.Id equals iteration.Parent
                    join block in spans on iteration.Id equals block.Parent
                    where (run.Name, run.Parent, iteration.Name, block.Name) == ("run", null, "iteration", "block")
                    select block.Silo;
                return silos.Distinct().Count() == 2;
            },
            "blocks from both silos, under an iteration, under the run");
        Assert.Single(spans.DistinctBy(span => span.Trace));
        Assert.DoesNotContain(spans, span => span.Name == "end");
    }

    private static async Task EveryQueryHasDataAsync(LocalCluster cluster)
    {
        var dashboard = JsonNode.Parse(await File.ReadAllTextAsync(LocalCluster.Deployed("grafana/dashboards/sastro.json")));
        string source = await File.ReadAllTextAsync(LocalCluster.Deployed("grafana/datasources/prometheus.yml"));
        JsonArray panels = dashboard["panels"].AsArray();
        Assert.NotEmpty(panels);
        Assert.All(panels, panel => Assert.Contains($"uid: {panel["datasource"]["uid"]}\n", source));

        // The alerts are tested on made-up series, so their names must be shown to be the real ones.
        string alerts = await File.ReadAllTextAsync(LocalCluster.Deployed("prometheus/alerts.yml"));
        IEnumerable<string> queries = panels.SelectMany(panel => panel["targets"].AsArray())
            .Select(target => GrafanaRange().Replace((string)target["expr"], "1m"))
            .Concat(Selector().Matches(alerts).Select(selector => selector.Value));
        foreach (string query in queries)
        {
            await Eventually.TrueAsync(async () => (await cluster.QueryAsync(query)).Length > 0, query);
        }
    }

    [GeneratedRegex(@"\$__(rate_interval|range)")]
    private static partial Regex GrafanaRange();

    [GeneratedRegex(@"\b(sastro_\w+|up)\{[^}]*\}|\bsastro_\w+")]
    private static partial Regex Selector();
}
