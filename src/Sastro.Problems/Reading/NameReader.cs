using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads the names of variables, inputs, derived values and outputs, and refuses one that is used twice.</summary>
internal sealed class NameReader
{
    private readonly Dictionary<string, Node> claimed = new(StringComparer.Ordinal);

    public static Node NameOf(Node entry) => entry.Require("name", "the name that formulas will use");

    public Node? Find(string name) => claimed.GetValueOrDefault(name);

    public Node Claim(Node entry) => ClaimName(NameOf(entry));

    public Node ClaimName(Node name)
    {
        if (!claimed.TryAdd(name.AsName(), name))
        {
            Node first = claimed[name.Text];
            throw name.Error($"the name {UserText.Quote(name.Text)} is used twice, first at {first.Path} on line "
                + $"{UserText.Number(first.Line)}. Give each variable, input, derived value and output a name of its own.");
        }

        return name;
    }
}
