using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>Reads a number or a list at a path such as <c>runs[0].cost</c>.</summary>
internal static partial class JsonPath
{
    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static bool IsValid(string path) => Steps().IsMatch(path);

    /// <exception cref="FormatException">The text is no JSON, or has no number there.</exception>
    public static OutputValue Read(string text, string path)
    {
        try
        {
            using JsonDocument document = Parse(text);
            JsonElement value = Steps().Match(path).Groups["step"].Captures.Aggregate(document.RootElement, Enter);
            return value.ValueKind == JsonValueKind.Array ? new OutputValue(0, [.. value.EnumerateArray().Select(Number)])
                : Number(value);
        }
        catch (JsonException error)
        {
            throw new FormatException($"it is not valid JSON at line {UserText.Count((error.LineNumber ?? 0) + 1)}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw new FormatException("it holds text that is not valid Unicode");
        }
    }

    private static JsonDocument Parse(string text)
    {
        try
        {
            return JsonDocument.Parse(text, Lenient);
        }
        catch (JsonException)
        {
            // Python writes NaN bare, perhaps in a member that nobody reads. And a log may come before the JSON.
            text = NotFinite().Replace(text, match => match.ValueSpan[0] == '"' ? match.Value : $"\"{match.Value}\"");
            int last = text.LastIndexOf("\n{", StringComparison.Ordinal);
            return JsonDocument.Parse(last < 0 || text.AsSpan().TrimStart().StartsWith("[\n") ? text : text[last..], Lenient);
        }
    }

    private static JsonElement Enter(JsonElement parent, Capture step)
    {
        string key = step.Value.Trim('"');
        if (parent.ValueKind == JsonValueKind.Array && int.TryParse(key, CultureInfo.InvariantCulture, out int index))
        {
            int length = parent.GetArrayLength();
            return index >= -length && index < length ? parent[index < 0 ? length + index : index]
                : throw new FormatException($"a list of {UserText.Count(length)} has no [{key}]. Places count from 0");
        }

        return parent.ValueKind != JsonValueKind.Object
            ? throw new FormatException($"there is no object that could hold {UserText.Quote(key)}")
            : parent.TryGetProperty(key, out JsonElement member) ? member
            : throw new FormatException(
                Suggestions.Unknown("key", key, parent.EnumerateObject().Take(1000).Select(each => each.Name)).TrimEnd('.'));
    }

    private static double Number(JsonElement value) =>
        NumberInText.Exactly(value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText());

    [GeneratedRegex("""^(?:\$(?=[.\[]))?(?:(?:^|\.)(?<step>[^.\[\]]+)|\[(?<step>-?[0-9]{1,9}|"[^"]*")\])+\z""")]
    private static partial Regex Steps();

    [GeneratedRegex(
        """ "(?:[^"\\\n]|\\.)*" | -?Infinity | NaN """, RegexOptions.IgnorePatternWhitespace | RegexOptions.NonBacktracking)]
    private static partial Regex NotFinite();
}
