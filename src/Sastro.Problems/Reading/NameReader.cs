using System.Text.Json;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads the names of variables, inputs, derived values and outputs, and refuses one that is used twice.</summary>
internal sealed class NameReader
{
    private readonly Dictionary<string, Node> claimed = new(StringComparer.Ordinal);

    public static Node NameOf(Node entry) => entry.Require("name", "the name that formulas will use");

    /// <summary>An output that says where it is found has its name as its key.</summary>
    public static string TextOf(Node name) => name is { Kind: JsonTokenType.StartObject, Key: { } key } && IsPlaced(name)
        ? string.IsNullOrWhiteSpace(key) ? throw name.ErrorAtKey("this name is blank. Give the output a name.") : key
        : name.AsName();

    public Node? Find(string name) => claimed.GetValueOrDefault(name);

    public Node Claim(Node entry) => ClaimName(NameOf(entry));

    public Node ClaimName(Node name)
    {
        string text = TextOf(name);
        if (!claimed.TryAdd(text, name))
        {
            Node first = claimed[text];
            throw name.Error($"the name {UserText.Quote(text)} is used twice, first at {first.Path} on line "
                + $"{UserText.Number(first.Line)}. Give each variable, input, derived value and output a name of its own.");
        }

        return name;
    }

    private static bool IsPlaced(Node name) => name.Path.Contains(".outputs.", StringComparison.OrdinalIgnoreCase);
}
