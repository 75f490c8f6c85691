using System.Collections;
using System.Globalization;
using Sastro.Text;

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
        variables = environment.Keys.Cast<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .Where(name => !string.IsNullOrWhiteSpace((string?)environment[name]))
            .ToDictionary(name => name, name => ((string)environment[name]!).Trim());

        // The SDK never sees this one: it would silence /metrics too, which is asked for by an option.
        variables.Remove(Disabled, out string? disabled);
        Signal[] asked = Is(disabled, "true") ? [] : [.. Enum.GetValues<Signal>().Where(IsAskedFor)];
        foreach (string fault in asked.Select(FaultOf).OfType<string>().Distinct())
        {
            warn($"{fault} The telemetry that it governs is not exported.");
        }

        Signals = [.. asked.Where(signal => FaultOf(signal) is null)];

        // The SDK throws at some of these, and would take the silo with it.
        foreach (string name in variables.Keys.Where(name => Signals.Count > 0 && IsBadCount(name, variables[name])).ToArray())
        {
            warn($"{name} is {UserText.Quote(variables[name])}, so its default holds. Give a whole number from 1.");
            variables.Remove(name);
        }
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
        UriBuilder endpoint = new(Get(signal, "ENDPOINT") ?? $"http://localhost:{(UsesHttp(signal) ? "4318" : "4317")}");
        if (UsesHttp(signal) && NameOf(signal, "ENDPOINT") == $"{Otlp}ENDPOINT")
        {
            endpoint.Path = $"{endpoint.Path.TrimEnd('/')}/v1/{signal.ToString().ToLowerInvariant()}";
        }

        return endpoint.Uri;
    }

    private static bool Is(string? value, string word) => word.Equals(value?.Trim(), StringComparison.OrdinalIgnoreCase);

    private static bool IsBadCount(string name, string value) =>
        name.Split('_')[^1] is "INTERVAL" or "TIMEOUT" or "DELAY" or "SIZE"
        && !(int.TryParse(value, CultureInfo.InvariantCulture, out int count) && count > 0);

    private static string ExporterVariable(Signal signal) => $"OTEL_{signal.ToString().ToUpperInvariant()}_EXPORTER";

    private string NameOf(Signal signal, string setting) =>
        $"{Otlp}{signal.ToString().ToUpperInvariant()}_{setting}" is var own && variables.ContainsKey(own) ? own : Otlp + setting;

    private bool IsAskedFor(Signal signal) => variables.TryGetValue(ExporterVariable(signal), out string? exporter)
        ? !Is(exporter, "none")
        : Get(signal, "ENDPOINT") is not null;

    /// <summary>Endpoints and headers may hold credentials, so they are never quoted.</summary>
    private string? FaultOf(Signal signal) =>
        variables.TryGetValue(ExporterVariable(signal), out string? named) && !named.Split(',').Any(one => Is(one, "otlp"))
            ? $"{ExporterVariable(signal)} is {UserText.Quote(named)}. Give otlp or none."
        : Get(signal, "PROTOCOL") is { } protocol and not ("grpc" or "http/protobuf")
            ? $"{NameOf(signal, "PROTOCOL")} is {UserText.Quote(protocol)}. Give grpc or http/protobuf."
        : Get(signal, "ENDPOINT") is { } endpoint
            && !(Uri.TryCreate(endpoint, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https")
            ? $"{NameOf(signal, "ENDPOINT")} is no http or https URL. Give one such as http://localhost:4317."
        : Get(signal, "HEADERS") is { } headers && headers.Split(',').Any(header => header.IndexOf('=') < 1)
            ? $"{NameOf(signal, "HEADERS")} is no list of headers. Give name=value,name=value."
        : null;
}
