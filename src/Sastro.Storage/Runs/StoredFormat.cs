using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Core.Aims;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Core.Solving.Auto;
using Sastro.Storage.Data;

namespace Sastro.Storage.Runs;

/// <summary>Every stored document is <c>{"format": N, "data": ...}</c> in JSON, with no .NET type name in it.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    Converters =
    [
        typeof(WordConverter<RunStatus>), typeof(WordConverter<StopReason>), typeof(WordConverter<Goal>),
        typeof(WordConverter<Regime>), typeof(WordConverter<StrataKind>), typeof(WordConverter<SamplerKind>),
        typeof(WordConverter<SolverPhase>), typeof(WordConverter<StencilStage>), typeof(WordConverter<SharedSamplerKind>),
        typeof(WordConverter<SampleRole>), typeof(WordConverter<StatisticKind>), typeof(WordConverter<NoiseKind>),
        typeof(WordConverter<FaultKind>), typeof(ExactDoubleConverter),
    ])]
[JsonSerializable(typeof(RunRecord))]
[JsonSerializable(typeof(HistoryPage))]
[JsonSerializable(typeof(Submission))]
[JsonSerializable(typeof(DataHead))]
[JsonSerializable(typeof(DateTimeOffset))]
[JsonSerializable(typeof(StoredScore))]
[JsonSerializable(typeof(PointChange))]
internal sealed partial class StoredFormat : JsonSerializerContext
{
    public const int Version = 2;

    public static byte[] Write<T>(T data, JsonTypeInfo<T> type)
    {
        ArrayBufferWriter<byte> bytes = new(4096);
        using (Utf8JsonWriter writer = new(bytes))
        {
            writer.WriteStartObject();
            writer.WriteNumber("format", Version);
            writer.WritePropertyName("data");
            JsonSerializer.Serialize(writer, data, type);
            writer.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    public static string TextOf(Submission submission) => JsonSerializer.Serialize(submission, Default.Submission);

    /// <exception cref="BadInputException">The document is damaged, or from a later release.</exception>
    public static T Read<T>(string key, byte[] body, JsonTypeInfo<T> type)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            int format = document.RootElement.GetProperty("format").GetInt32();
            JsonElement data = format > Version
                ? throw new BadInputException(
                    $"The stored {key} has format {format}, and this sastro reads up to {Version}. Upgrade sastro.")
                : document.RootElement.GetProperty("data");
            return (format == 1 && type.Type == typeof(RunRecord) ? Format1.Migrate(data).Deserialize(type)
                : data.Deserialize(type))
                ?? throw new JsonException("It is empty.");
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
                or OverflowException)
        {
            throw new BadInputException($"The stored {key} is damaged, and was left as it is: {error.Message}");
        }
    }
}
