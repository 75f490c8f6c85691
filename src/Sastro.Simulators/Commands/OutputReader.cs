using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>Reads the outputs that a program prints: as JSON members, or as numbers in order.</summary>
internal sealed class OutputReader
{
    private readonly IReadOnlyList<Output> outputs;
    private readonly Dictionary<string, int> places;
    private readonly int? valuePlace;

    public OutputReader(IReadOnlyList<Output> outputs)
    {
        this.outputs = outputs;
        places = outputs.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        valuePlace = places.TryGetValue(Output.Value.Name, out int place) ? place : null;
    }

    /// <summary>The problem lists no outputs, so the simulator gives the one number <c>value</c>.</summary>
    public bool HasOnlyValue => outputs is [var only] && ReferenceEquals(only, Output.Value);

    public Reading Begin() => new(outputs.Count);

    /// <summary>Reads a reply's <c>value</c>, which is the output of that name.</summary>
    public void ReadValue(ref Utf8JsonReader reader, ref Reading reading) =>
        ReadMember(ref reader, ref reading, Output.Value.Name, valuePlace);

    /// <summary>Reads an object of outputs.</summary>
    public void ReadObject(ref Utf8JsonReader reader, ref Reading reading)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            reading.Fault ??= """the reply's "outputs" is not an object such as {"cost": 12.5}""";
            return;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string name = NameAt(ref reader);
            reader.Read();
            ReadMember(ref reader, ref reading, name, places.TryGetValue(name, out int place) ? place : null);
            reader.Skip();
        }
    }

    /// <summary>Notes the first output that has not come.</summary>
    public Reading End(Reading reading)
    {
        if (reading.Fault is null && Array.FindIndex(reading.Values!, Reading.IsAbsent) is >= 0 and int absent)
        {
            reading.Fault = OutputBatch.Missing(outputs[absent].Name, reading.Unlisted ?? []);
        }

        return reading;
    }

    /// <summary>Reads the last line of a program that runs once.</summary>
    public Reading ReadLine(ReadOnlySpan<byte> line)
    {
        Reading reading = Begin();
        if (!line.StartsWith((byte)'{'))
        {
            return ReadInOrder(Encoding.UTF8.GetString(line), reading);
        }

        try
        {
            // The object may hold the outputs themselves, or wrap them as a reply of the line protocol does.
            Utf8JsonReader reader = new(line);
            var given = JsonElement.ParseValue(ref reader);
            bool wraps = !places.ContainsKey("outputs") && given.TryGetProperty("outputs", out _);
            reader = new(JsonMarshal.GetRawUtf8Value(wraps ? given.GetProperty("outputs") : given));
            reader.Read();
            ReadObject(ref reader, ref reading);
            return End(reading);
        }
        catch (JsonException)
        {
            return reading with { Fault = "the last line of output is not valid JSON on one line" };
        }
    }

    /// <summary>A name that is not valid text is no listed one, and must not stop the slot.</summary>
    private static string NameAt(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            return Encoding.UTF8.GetString(reader.ValueSpan);
        }
    }

    private static double ReadNumber(ref Utf8JsonReader reader, out string? fault)
    {
        double value = reader.TokenType == JsonTokenType.True ? 1 : 0;
        fault = reader.TokenType switch
        {
            JsonTokenType.True or JsonTokenType.False => null,
            JsonTokenType.Number => reader.TryGetDouble(out value) && double.IsFinite(value) ? null : "is not a finite number",
            JsonTokenType.String => "is text, not a number. Leave out the quotes",
            JsonTokenType.Null => "is null, not a number",
            _ => "is not a number",
        };
        return value;
    }

    private static double[] ReadList(ref Utf8JsonReader reader, out string? fault)
    {
        List<double> items = [];
        fault = null;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(ReadNumber(ref reader, out string? own));
            fault ??= own is null ? null : $"has an item in place {UserText.Count(items.Count)} that {own}";
            reader.Skip();
        }

        return [.. items];
    }

    private void ReadMember(ref Utf8JsonReader reader, ref Reading reading, string name, int? listed)
    {
        if (listed is not { } place)
        {
            (reading.Unlisted ??= []).Add(name);
            return;
        }

        bool isRepeated = !Reading.IsAbsent(reading.Values![place]);
        reading.Values[place] = reader.TokenType == JsonTokenType.StartArray && !HasOnlyValue
            ? new OutputValue(0, ReadList(ref reader, out string? fault))
            : ReadNumber(ref reader, out fault);
        reading.Fault ??= isRepeated ? HasOnlyValue ? "the reply has two values"
            : $"the output {UserText.Quote(name)} is given twice"
            : fault is null ? null
            : HasOnlyValue ? $"the reply's value {fault}"
            : $"the output {UserText.Quote(name)} {fault}";
    }

    private Reading ReadInOrder(string line, Reading reading)
    {
        string[] words = HasOnlyValue ? [line] : PrintedNumber.Split(line);
        double[] numbers = [.. words.Select(PrintedNumber.ReadOrFlag)];
        int wanted = outputs.Sum(output => output.Length ?? 1);
        if (Array.FindIndex(numbers, double.IsNaN) is >= 0 and int bad)
        {
            string subject =
                HasOnlyValue ? "the last line of output" : $"{UserText.Quote(words[bad])} in the last line of output";
            return reading with { Fault = $"{subject} {PrintedNumber.Fault(words[bad])}" };
        }

        if (numbers.Length != wanted)
        {
            return reading with
            {
                Fault = $"the last line of output has {UserText.Count(numbers.Length)} number(s), but the outputs "
                    + $"{UserText.List(outputs.Select(output => UserText.Quote(output.Name)))} need {UserText.Count(wanted)}. "
                    + "Print them in that order with blanks between, or as one JSON object. A list needs a \"length\", or JSON",
            };
        }

        for ((int i, int taken) = (0, 0); i < outputs.Count; taken += outputs[i++].Length ?? 1)
        {
            reading.Values![i] =
                outputs[i].Length is { } length ? new OutputValue(0, numbers[taken..(taken + length)]) : numbers[taken];
        }

        return reading;
    }

    /// <summary>One call's outputs as far as they have been read, and the first thing that was wrong with them.</summary>
    internal record struct Reading(OutputValue[]? Values, string? Fault = null, List<string>? Unlisted = null)
    {
        public Reading(int outputs)
            : this(new OutputValue[outputs]) => Array.Fill(Values!, double.NaN);

        public static bool IsAbsent(OutputValue value) => double.IsNaN(value.Number);
    }
}
