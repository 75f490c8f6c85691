using System.Text.Json;
using System.Text.Json.Serialization;
using Sastro.Core;

namespace Sastro.Contracts;

/// <summary>Spells an enum as run files and results do, such as <c>light-tails</c>.</summary>
internal sealed class WordConverter<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false)
    where T : struct, Enum;

/// <summary>The JSON form of results, which scripts rely on.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    WriteIndented = true,
    NewLine = "\n",
    Converters =
    [
        typeof(ExactDoubleConverter), typeof(WordConverter<RunStatus>), typeof(WordConverter<StopReason>),
        typeof(WordConverter<Goal>),
    ])]
[JsonSerializable(typeof(RunResult))]
[JsonSerializable(typeof(IReadOnlyList<RunResult>))]
internal sealed partial class ResultJson : JsonSerializerContext;
