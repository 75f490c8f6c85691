using OpenTelemetry;
using OpenTelemetry.Logs;
using Sastro.Grains.Telemetry;

namespace Sastro.Silo.Telemetry;

/// <summary>Takes secrets out of each log record before it is exported, and names the run id as spans and metrics do.</summary>
internal sealed class LogRedactor(Func<string, string> redactStore, IEnumerable<string> otherSecrets) : BaseProcessor<LogRecord>
{
    /// <summary>A shorter header value is a tenant's number or the like, and would blot out ordinary words.</summary>
    private const int ShortestSecret = 8;
    private readonly string[] secrets = [.. otherSecrets.Where(secret => secret.Length >= ShortestSecret)];

    public override void OnEnd(LogRecord data)
    {
        List<KeyValuePair<string, object?>> attributes = [.. data.Attributes ?? []];
        if (data.Exception is { } fault)
        {
            attributes.Add(new("exception.type", fault.GetType().Name));
            attributes.Add(new("exception.message", fault.Message));
            attributes.Add(new("exception.stacktrace", fault.ToString()));
        }

        data.Exception = null;
        data.Body = Redact(data.Body);
        data.FormattedMessage = Redact(data.FormattedMessage);
        data.Attributes = attributes.ConvertAll(attribute => KeyValuePair.Create(
            attribute.Key == "RunId" ? TelemetryNames.Tags.RunId : attribute.Key,
            attribute.Value is null or int or long or double or bool ? attribute.Value : Redact(attribute.Value.ToString())));
    }

    private string? Redact(string? text) => text is null
        ? null
        : secrets.Aggregate(redactStore(text), (clean, secret) => clean.Replace(secret, "[secret]", StringComparison.Ordinal));
}
