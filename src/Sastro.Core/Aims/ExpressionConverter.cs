using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sastro.Core.Aims;

/// <summary>Stores an expression as one text, such as <c>statistic 0;constant 0.5;multiply 0 1</c>.</summary>
internal sealed class ExpressionConverter : JsonConverter<Expression>
{
    private static readonly string[] Names = [.. Enum.GetValues<Operation>().Select(Words.Of)];

    public override Expression Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new([.. reader.GetString()!.Split(';').Select(ReadTerm)]);

    public override void Write(Utf8JsonWriter writer, Expression value, JsonSerializerOptions options) =>
        writer.WriteStringValue(string.Join(';', value.Terms.Select(term => $"{Names[(int)term.Operation]} {Operands(term)}")));

    private static string Operands(Term term) => term.Operation == Operation.Constant
        ? ExactDoubleConverter.Format(term.Value)
        : string.Join(' ', ((int[])[term.First, term.Second, term.Third])[..Math.Max(1, term.Operation.Operands())]);

    private static Term ReadTerm(string text, int place)
    {
        string[] words = text.Split(' ');
        var operation = (Operation)Array.IndexOf(Names, words[0]);
        if (operation < 0 || words.Length != 1 + Math.Max(1, operation.Operands()))
        {
            throw new JsonException($"\"{text}\" is no term of a formula.");
        }

        if (operation == Operation.Constant)
        {
            return new(operation, Value: double.Parse(words[1], CultureInfo.InvariantCulture));
        }

        int[] operands = [.. words[1..].Select(word => int.Parse(word, NumberStyles.None, CultureInfo.InvariantCulture)), 0, 0];
        return operation.Operands() > 0 && operands.Max() >= place
            ? throw new JsonException($"The term \"{text}\" uses a later one.")
            : new(operation, operands[0], operands[1], operands[2]);
    }
}
