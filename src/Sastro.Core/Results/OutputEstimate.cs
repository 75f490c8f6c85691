using System.Text.Json;
using System.Text.Json.Serialization;
using Sastro.Core;

namespace Sastro;

/// <summary>The mean of one output, with its 95% interval. In JSON a list has a list under each of the three keys.</summary>
[JsonConverter(typeof(OutputEstimateConverter))]
public sealed class OutputEstimate
{
    internal OutputEstimate(IReadOnlyList<Interval> items, bool isList) => (Items, IsList) = (items, isList);

    /// <summary>Whether the simulator gave a list.</summary>
    public bool IsList { get; }

    /// <summary>One estimate for each number of a list, and otherwise just one.</summary>
    public IReadOnlyList<Interval> Items { get; }

    /// <summary>The estimate of an output that is one number.</summary>
    /// <exception cref="InvalidOperationException">It is a list.</exception>
    public double Mean => Only.Mean;

    /// <summary>The lower end of the interval of an output that is one number.</summary>
    /// <exception cref="InvalidOperationException">It is a list.</exception>
    public double Low => Only.Low;

    /// <summary>The upper end of the interval of an output that is one number.</summary>
    /// <exception cref="InvalidOperationException">It is a list.</exception>
    public double High => Only.High;

    private Interval Only => IsList ? throw new InvalidOperationException("This output is a list. Read Items.") : Items[0];
}

/// <summary>Reads and writes an <see cref="OutputEstimate"/>. It is public for source-generated serializers.</summary>
public sealed class OutputEstimateConverter : JsonConverter<OutputEstimate>
{
    /// <inheritdoc/>
    public override OutputEstimate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var output = JsonElement.ParseValue(ref reader);
        bool isList = output.GetProperty("mean").ValueKind == JsonValueKind.Array;
        return new([.. Numbers("mean").Zip(Numbers("low"), Numbers("high"))
            .Select(x => new Interval(x.First, x.Second, x.Third))], isList);

        IEnumerable<double> Numbers(string key) =>
            isList ? output.GetProperty(key).EnumerateArray().Select(item => item.GetDouble())
                : [output.GetProperty(key).GetDouble()];
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, OutputEstimate value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        Write("mean", item => item.Mean);
        Write("low", item => item.Low);
        Write("high", item => item.High);
        writer.WriteEndObject();

        void Write(string key, Func<Interval, double> part)
        {
            string numbers = string.Join(", ", value.Items.Select(part).Select(ExactDoubleConverter.Format));
            writer.WritePropertyName(key);
            writer.WriteRawValue(value.IsList ? $"[{numbers}]" : numbers);
        }
    }
}
