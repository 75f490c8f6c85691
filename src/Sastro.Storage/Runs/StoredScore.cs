using System.Text.Json.Serialization;

namespace Sastro.Storage.Runs;

/// <summary>The objective at one point, or else why it has no value there, and the calls that it took to find out.</summary>
internal sealed record StoredScore(long Calls, double? Mean = null, double StandardError = 0, string? Failure = null)
{
    /// <summary>The constraints that the sample shows to be broken there. Null if it shows none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? Broken { get; init; }
}
