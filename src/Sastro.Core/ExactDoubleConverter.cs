using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sastro.Core;

/// <summary>
/// Writes doubles that read back to the same bits. .NET's shortest form does not for a few powers of two, such as 2⁻²⁵,
/// and a radius that is halved from 1 meets that one: a stored run would resume a bit apart from one never stored.
/// </summary>
internal sealed class ExactDoubleConverter : JsonConverter<double>
{
    public static string Format(double value)
    {
        if (IsLongWhole(value))
        {
            return ((long)value).ToString(CultureInfo.InvariantCulture);
        }

        string shortest = value.ToString("R", CultureInfo.InvariantCulture);
        return double.Parse(shortest, CultureInfo.InvariantCulture).Equals(value)
            ? shortest
            : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
        && double.TryParse(reader.GetString(), CultureInfo.InvariantCulture, out double named)
            ? named
            : reader.GetDouble();

    /// <summary>JSON has no NaN and no infinities, so those are written as strings.</summary>
    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (!double.IsFinite(value))
        {
            writer.WriteStringValue(Format(value));
        }
        else if (double.IsPow2(Math.Abs(value)) || IsLongWhole(value))
        {
            writer.WriteRawValue(Format(value));
        }
        else
        {
            writer.WriteNumberValue(value);
        }
    }

    /// <summary>.NET would give these an exponent, and a program that expects an integer could not read them.</summary>
    private static bool IsLongWhole(double value) => Math.Abs(value) is >= 1e15 and < long.MaxValue && double.IsInteger(value);
}
