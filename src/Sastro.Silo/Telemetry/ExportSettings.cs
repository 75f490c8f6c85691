using System.Collections;
using Sastro.Problems.Text;

namespace Sastro.Silo.Telemetry;

internal enum Signal
{
    Traces,
    Metrics,
    Logs,
}

/// <summary>
/// Which signals the OTEL_* variables ask for, and where they go. It uses no OpenTelemetry type, so that asking loads none. Other
/// programs read these variables too, so a value that cannot be used turns its signal off with a warning, and fails nothing.
/// </summary>
internal sealed class ExportSettings
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_";
    private const string Disabled = "OTEL_SDK_DISABLED";
    private readonly Dictionary<string, string> variables;

    public ExportSettings(IDictionary environment, Action<string> warn)
    {
        variables = environment.Cast<DictionaryEntry>()
            .Select(entry => (Name: (string)entry.Key, Value: ((string?)entry.Value ?? "").Trim()))
            .Where(entry => entry.Name.StartsWith("OTEL_", StringComparison.Ordinal) && entry.Value.Length > 0)
            .ToDictionary();

        // The SDK never sees this one: it would silence /metrics too, which is asked for by an option.
        variables.Remove(Disabled, out string? disabled);
        Signal[] asked = Is(disabled, "true") ? [] : [.. Enum.GetValues<Signal>().Where(IsAskedFor)];
        foreach (string fault in asked.Select(FaultOf).OfType<string>().Distinct())
        {
            warn($"{fault} The telemetry that it governs is not exported.");
        }

        Signals = [.. asked.Where(signal => FaultOf(signal) is null)];
    }

    public IReadOnlyList<Signal> Signals { get; }

    /// <summary>For the SDK, which reads samplers, batch sizes, intervals, certificates and the resource by itself.</summary>
    public IEnumerable<KeyValuePair<string, string?>> Variables => variables!;

    /// <summary>The values of the headers that are sent to collectors.</summary>
    public IEnumerable<string> Secrets => variables
        .Where(variable => variable.Key.EndsWith("_HEADERS", StringComparison.Ordinal))
        .SelectMany(variable => variable.Value.Split(','))
        .Select(header => Uri.UnescapeDataString(header.Split('=', 2)[^1]).Trim());

    /// <summary>A setting such as HEADERS: the signal's own, or else the one for all signals.</summary>
    public string? Get(Signal signal, string setting) => variables.GetValueOrDefault(NameOf(signal, setting));

    public bool UsesHttp(Signal signal) => Get(signal, "PROTOCOL") == "http/protobuf";

    /// <summary>Over HTTP, the endpoint for all signals is a base to which each signal's path is added.</summary>
    public Uri EndpointOf(Signal signal)
    {
        UriBuilder endpoint = new(Get(signal, "ENDPOINT") ?? (UsesHttp(signal) ? "http://localhost:4318" : "http://localhost:4317"));
        if (UsesHttp(signal) && NameOf(signal, "ENDPOINT") == $"{Otlp}ENDPOINT")
        {
            endpoint.Path = $"{endpoint.Path.TrimEnd('/')}/v1/{signal.ToString().ToLowerInvariant()}";
        }

        return endpoint.Uri;
    }

    private static bool Is(string? value, string word) => word.Equals(value?.Trim(), StringComparison.OrdinalIgnoreCase);

    private static string ExporterVariable(Signal signal) => $"OTEL_{signal.ToString().ToUpperInvariant()}_EXPORTER";

    private string NameOf(Signal signal, string setting) =>
        $"{Otlp}{signal.ToString().ToUpperInvariant()}_{setting}" is var own && variables.ContainsKey(own) ? own : Otlp + setting;

    private bool IsAskedFor(Signal signal) => variables.TryGetValue(ExporterVariable(signal), out string? exporter)
        ? !Is(exporter, "none")
        : Get(signal, "ENDPOINT") is not null;

    /// <summary>Endpoints and headers may hold credentials, so they are never quoted.</summary>
    private string? FaultOf(Signal signal) =>
        variables.TryGetValue(ExporterVariable(signal), out string? exporters) && !exporters.Split(',').Any(one => Is(one, "otlp"))
            ? $"{ExporterVariable(signal)} is {UserText.Quote(exporters)}. Give otlp or none."
        : Get(signal, "PROTOCOL") is { } protocol and not ("grpc" or "http/protobuf")
            ? $"{NameOf(signal, "PROTOCOL")} is {UserText.Quote(protocol)}. Give grpc or http/protobuf."
        : Get(signal, "ENDPOINT") is { } endpoint
            && !(Uri.TryCreate(endpoint, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https")
            ? $"{NameOf(signal, "ENDPOINT")} is no http or https URL. Give one such as http://localhost:4317."
        : Get(signal, "HEADERS") is { } headers && headers.Split(',').Any(header => header.IndexOf('=') < 1)
            ? $"{NameOf(signal, "HEADERS")} is no list of headers. Give name=value,name=value."
        : null;
}
