using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>A line of output that names a request and gives outputs or an error, well formed or not.</summary>
/// <param name="Id">The request that it names.</param>
/// <param name="Reading">Its outputs, or why the call failed.</param>
/// <param name="Length">The bytes that it takes of the line.</param>
internal readonly partial record struct Reply(double Id, OutputReader.Reading Reading, int Length)
{
    private const int ExaminedBytes = 4096;
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789+-.,eEdD"u8);

    /// <summary>Null for a line of the log.</summary>
    /// <param name="line">The line.</param>
    /// <param name="outputs">Reads the outputs in it.</param>
    /// <param name="whole">False if more of the line may come, so that nothing can be called malformed yet.</param>
    public static Reply? Read(ReadOnlySpan<byte> line, OutputReader outputs, bool whole = true)
    {
        if (!line.StartsWith((byte)'{') || line.IndexOf("id"u8) < 0)
        {
            return null;
        }

        try
        {
            return ReadJson(line, outputs);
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
            : NotFiniteMember().Match(text) is { Success: true } member
                ? $"the output {UserText.Quote(member.Groups["name"].Value)} is not a finite number"
            : "the reply is not valid JSON on one line";
        return new(double.Parse(id.Groups["id"].Value, CultureInfo.InvariantCulture), new(null, fault), line.Length);
    }

    /// <summary>Whether a line that answers no open request may still have been meant to.</summary>
    public static bool Resembles(ReadOnlySpan<byte> line) =>
        line.IndexOf("\"id\""u8) >= 0 || line.IndexOf("\"value\""u8) >= 0 || line.IndexOf("'value'"u8) >= 0
        || line.IndexOf("\"outputs\""u8) >= 0
        || (line.IndexOfAnyExcept(NumberBytes) < 0 && line.ContainsAnyInRange((byte)'0', (byte)'9'));

    private static Reply? ReadJson(ReadOnlySpan<byte> line, OutputReader outputs)
    {
        Utf8JsonReader reader = new(line);
        (double? id, string? error, bool hasValue, bool hasOutputs) = (null, null, false, false);
        OutputReader.Reading reading = outputs.Begin();
        Utf8JsonReader atOutputs = default;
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
                hasValue = true;
                outputs.ReadValue(ref reader, ref reading);
            }
            else if (key.SequenceEqual("outputs"u8) && reader.TokenType != JsonTokenType.Null)
            {
                hasOutputs = true;
                atOutputs = reader;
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

        // Beside the one value of the short form, all other keys are the program's own business.
        if (hasOutputs && !(hasValue && outputs.HasOnlyValue))
        {
            outputs.ReadObject(ref atOutputs, ref reading);
        }

        if (error is { Length: > 0 } || (error is not null && !hasValue && !hasOutputs))
        {
            reading.Fault = $"the simulator reported an error: {error}";
        }

        return id is null || !(hasValue || hasOutputs || error is not null)
            ? null
            : new(id.Value, outputs.End(reading), (int)reader.BytesConsumed);
    }

    [GeneratedRegex("""[{,]\s*["']?id["']?\s*:\s*["']?(?<id>[0-9]{1,18})""")]
    private static partial Regex IdMember();

    [GeneratedRegex("""[{,]\s*["']?(value["']?\s*:\s*(?<value>[^\s,}]*(,[0-9][^\s,}]*)*)|(error|outputs)["']?\s*:)""")]
    private static partial Regex AnswerMember();

    [GeneratedRegex(""" "(?<name>[^"]{1,100})"\s*:\s*(\[[^\]]*?)?-?(NaN|Inf|nan|inf)""", RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NotFiniteMember();

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();
}
