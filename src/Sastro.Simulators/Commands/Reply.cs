using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Sastro.Simulators.Commands;

/// <summary>A line of output that names a request and gives a value or an error, well formed or not.</summary>
/// <param name="Id">The request that it names.</param>
/// <param name="Value">NaN if the call failed.</param>
/// <param name="Fault">Why it failed, safe to print.</param>
/// <param name="Length">The bytes that it takes of the line.</param>
internal readonly partial record struct Reply(double Id, double Value, string? Fault, int Length)
{
    private const int ExaminedBytes = 4096;
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789+-.,eEdD"u8);

    /// <summary>Null for a line of the log.</summary>
    /// <param name="line">The line.</param>
    /// <param name="whole">False if more of the line may come, so that nothing can be called malformed yet.</param>
    public static Reply? Read(ReadOnlySpan<byte> line, bool whole = true)
    {
        if (!line.StartsWith((byte)'{') || line.IndexOf("id"u8) < 0)
        {
            return null;
        }

        try
        {
            return ReadJson(line);
        }
        catch (JsonException)
        {
            return whole ? Refuse(line, null) : null;
        }
    }

    /// <summary>Finds the request that a broken reply was meant for. Without a fault given, it looks for one.</summary>
    public static Reply? Refuse(ReadOnlySpan<byte> line, string? fault)
    {
        string text = Encoding.UTF8.GetString(line[..Math.Min(line.Length, ExaminedBytes)]);
        if (!line.StartsWith((byte)'{') || IdMember().Match(text) is not { Success: true } id
            || AnswerMember().Match(text) is not { Success: true } answer)
        {
            return null;
        }

        string value = answer.Groups["value"].Value;
        fault ??= text.Contains("'id'", StringComparison.Ordinal) ? "the reply is not JSON, which needs double quotes"
            : value.Length > 0 && !JsonNumber().IsMatch(value) ? $"the reply's value {PrintedNumber.Fault(value)}"
            : "the reply is not valid JSON on one line";
        return new(double.Parse(id.Groups["id"].Value, CultureInfo.InvariantCulture), double.NaN, fault, line.Length);
    }

    /// <summary>Whether a line that answers no open request may still have been meant to.</summary>
    public static bool Resembles(ReadOnlySpan<byte> line) =>
        line.IndexOf("\"id\""u8) >= 0 || line.IndexOf("\"value\""u8) >= 0 || line.IndexOf("'value'"u8) >= 0
        || (line.IndexOfAnyExcept(NumberBytes) < 0 && line.ContainsAnyInRange((byte)'0', (byte)'9'));

    private static Reply? ReadJson(ReadOnlySpan<byte> line)
    {
        Utf8JsonReader reader = new(line);
        (double? id, double? value) = (null, null);
        (string? error, string? fault) = (null, null);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            ReadOnlySpan<byte> key = reader.ValueSpan;
            reader.Read();
            if (key.SequenceEqual("id"u8))
            {
                id = double.TryParse(reader.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    ? number
                    : null;
            }
            else if (key.SequenceEqual("value"u8))
            {
                fault = value is null ? null : "the reply has two values";
                value = ReadValue(ref reader, ref fault);
            }
            else if (key.SequenceEqual("error"u8) && reader.TokenType is not (JsonTokenType.Null or JsonTokenType.False))
            {
                // Languages with fixed records send an empty error beside a good value.
                error = reader.TokenType == JsonTokenType.String ? OutputLines.Show(reader.ValueSpan) : "see the reply";
            }

            reader.Skip();
        }

        if (line[(int)reader.BytesConsumed..] is [var next, ..] && NumberBytes.Contains(next)
            && line[(int)reader.BytesConsumed..].TrimStart("0123456789+-.eE"u8) is [(byte)'}', ..])
        {
            return Refuse(line, "the reply has a closing brace inside its value");
        }

        if (error is { Length: > 0 } || (error is not null && value is null))
        {
            fault = $"the simulator reported an error: {error}";
        }

        return id is null || (value is null && fault is null) ? null
            : new(id.Value, fault is null ? value!.Value : double.NaN, fault, (int)reader.BytesConsumed);
    }

    private static double ReadValue(ref Utf8JsonReader reader, ref string? fault)
    {
        if (reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out double value) && double.IsFinite(value))
        {
            return value;
        }

        fault = reader.TokenType switch
        {
            JsonTokenType.Number => "the reply's value is not a finite number",
            JsonTokenType.String => "the reply's value is text, not a number. Leave out the quotes",
            JsonTokenType.Null => "the reply's value is null, not a number",
            _ => "the reply's value is not a number",
        };
        return double.NaN;
    }

    [GeneratedRegex("""[{,]\s*["']?id["']?\s*:\s*["']?(?<id>[0-9]{1,18})""")]
    private static partial Regex IdMember();

    [GeneratedRegex("""[{,]\s*["']?(value["']?\s*:\s*(?<value>[^\s,}]*(,[0-9][^\s,}]*)*)|error["']?\s*:)""")]
    private static partial Regex AnswerMember();

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();
}
