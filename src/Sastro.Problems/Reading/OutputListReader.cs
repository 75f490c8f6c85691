using System.Text.Json;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Files;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>
/// Reads the names and lengths in a simulator's <c>outputs</c>: a list, or an object that says where each is found.
/// </summary>
internal static class OutputListReader
{
    public static readonly string[] Keys = ["name", "length"];
    private const string Example = """a list of names, such as ["cost", "late"]""";

    /// <summary>Each output, and where its name stands.</summary>
    public static (Output Output, Node Name)[] Read(Node? list)
    {
        if (list is null)
        {
            return [];
        }

        bool isList = list.Kind is JsonTokenType.StartArray or JsonTokenType.StartObject;
        if (!isList || list.Children.Count is 0 or > Output.MostOutputs)
        {
            throw !isList ? list.Expected(Example)
                : list.Children.Count == 0 ? list.Error($"the list is empty. Give {Example}.")
                : list.Error($"{UserText.Count(list.Children.Count)} outputs are more than the limit of "
                    + $"{UserText.Count(Output.MostOutputs)}. Give the many as one list.");
        }

        (Output Output, Node Name)[] outputs = [.. list.Children.Select(ReadOne)];
        NameReader names = new();
        Array.ForEach(outputs, each => names.ClaimName(each.Name));
        int numbers = outputs.Sum(each => each.Output.Length ?? 1);
        return numbers <= Output.MostNumbers ? outputs : throw list.Error(
            $"{UserText.Count(numbers)} numbers in a call are more than the limit of {UserText.Count(Output.MostNumbers)}.");
    }

    private static (Output, Node) ReadOne(Node entry)
    {
        bool isObject = entry.Kind == JsonTokenType.StartObject;
        Node name = entry.Key is not null
            ? isObject ? entry.AsObject(OutputRule.Keys) : throw entry.Expected("""an object such as {"after": "cost ="}""")
            : isObject ? NameReader.NameOf(entry.AsObject(Keys))
            : entry;
        return (new(NameReader.TextOf(name), isObject ? (int?)entry.Find("length")?.AsWhole(1, Output.LongestList) : null), name);
    }
}
