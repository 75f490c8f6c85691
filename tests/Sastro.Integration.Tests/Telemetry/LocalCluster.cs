using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sastro.Integration.Tests.Telemetry;

internal sealed record Span(string Name, string Trace, string Id, string Parent, string Silo);

/// <summary>deploy/local-cluster.sh with two silos, and what its Prometheus and its Aspire dashboard have received.</summary>
internal sealed partial class LocalCluster(Process script, string folder) : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<Uri> pages = [];

    /// <summary>What the script tells its user to source.</summary>
    public Dictionary<string, string> Environment => Assignment().Matches(File.ReadAllText(Path.Combine(folder, "env.sh")))
        .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value.Replace("\\", "", StringComparison.Ordinal));

    /// <summary>Of the Aspire dashboard, Prometheus and the silos.</summary>
    public IEnumerable<int> PagePorts => pages.Select(page => page.Port);

    public static string Deployed(string name) => Path.Combine(AppContext.BaseDirectory, "deploy", name);

    public static async Task<LocalCluster> StartAsync(Workplace place, params string[] siloOptions)
    {
        ProcessStartInfo start = new("bash",
        [
            Deployed("local-cluster.sh"), "--dir", "a cluster", "--sastro", Path.Combine(AppContext.BaseDirectory, "sastro.dll"),
            "--port", $"{Ports.Free(8)[0]}", "--", .. siloOptions,
        ])
        {
            WorkingDirectory = place.Folder,
            RedirectStandardOutput = true,
        };
        start.Environment["PATH"] = $"{await Azurite.CommandFolderAsync()}{Path.PathSeparator}{start.Environment["PATH"]}";
        LocalCluster cluster = new(Process.Start(start), place.PathOf("a cluster"));
        await cluster.ReadPagesAsync();
        return cluster;
    }

    public string Log(string name) => File.ReadAllText(Path.Combine(folder, $"{name}.log"));

    /// <summary>The values of an instant query, without those that are no number.</summary>
    public async Task<double[]> QueryAsync(string query)
    {
        Uri url = new(pages[1], $"api/v1/query?query={Uri.EscapeDataString(query)}");
        var answer = JsonNode.Parse(await http.GetStringAsync(url));
        return [.. answer["data"]["result"].AsArray()
            .Select(series => (string)series["value"][1])
            .Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out double x) ? x : double.NaN)
            .Where(double.IsFinite)];
    }

    public Task ShowsAsync(string query, params double[] values) => Eventually.TrueAsync(
        async () => (await QueryAsync(query)).SequenceEqual(values), $"{query} = {string.Join(", ", values)}");

    /// <param name="kind">"spans" or "logs".</param>
    public Task<string> ReceivedAsync(string kind) => http.GetStringAsync(new Uri(pages[0], $"api/telemetry/{kind}?limit=10000"));

    public async Task<Span[]> SpansAsync(string run) =>
    [
        .. from resource in JsonNode.Parse(await ReceivedAsync("spans"))["data"]["resourceSpans"]?.AsArray() ?? []
           from scope in resource["scopeSpans"].AsArray()
           from span in scope["spans"].AsArray()
           where Attribute(span, "sastro.run.id") == run
           select new Span(
               (string)span["name"], (string)span["traceId"], (string)span["spanId"], (string)span["parentSpanId"],
               Attribute(resource["resource"], "service.instance.id")),
    ];

    public async Task<int> StopAsync()
    {
        Tools.Signal(script.Id, "TERM");
        await script.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return script.ExitCode;
    }

    public void Dispose()
    {
        script.Kill(entireProcessTree: true);
        script.Dispose();
        http.Dispose();
    }

    private static string Attribute(JsonNode owner, string key) =>
        (string)owner["attributes"].AsArray().Single(attribute => (string)attribute["key"] == key)["value"]["stringValue"];

    [GeneratedRegex(@"\b([A-Z_]+)=(\S+)")]
    private static partial Regex Assignment();

    private async Task ReadPagesAsync()
    {
        while (await script.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Contains("is ready", StringComparison.Ordinal))
            {
                return;
            }

            pages.Add(new(line.Split(' ')[^1]));
        }

        throw new InvalidOperationException("The script ended before the cluster was ready. Its standard error says why.");
    }
}
