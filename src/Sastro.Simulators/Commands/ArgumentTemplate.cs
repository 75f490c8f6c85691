using System.Globalization;
using System.Text.RegularExpressions;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Commands;

/// <summary>One argument of the <c>args</c> protocol, with its <c>{name}</c> and <c>{seed}</c> placeholders.</summary>
internal sealed partial class ArgumentTemplate
{
    private const string Seed = "seed";
    private const string Braces = "Write {{ and }} for braces that are to stay.";
    private readonly Part[] parts;

    private ArgumentTemplate(Part[] parts) => this.parts = parts;

    public IEnumerable<Operand> Uses => parts.Select(part => part.Place).OfType<Operand>();

    public static ArgumentTemplate Parse(Node argument, InputModel inputs) =>
        new([.. Pieces().Matches(argument.Text).Select(piece => ReadPart(piece, argument, inputs))]);

    public string Fill(Workspace values, int draw, int seed) => string.Concat(parts.Select(
        part => part.Text
            ?? (part.Place is { } place ? PrintedNumber.Write(values.Value(place, draw))
                : seed.ToString(CultureInfo.InvariantCulture))));

    private static Part ReadPart(Match piece, Node argument, InputModel inputs)
    {
        if (piece.Groups["name"] is not { Success: true, Value: var name })
        {
            return piece.Value switch
            {
                "{" or "}" => throw argument.ErrorInString(piece.Index, $"this {piece.Value} has no partner. {Braces}"),
                "{{" or "}}" => new(piece.Value[..1], null),
                _ => new(piece.Value, null),
            };
        }

        return (name, inputs.All.FirstOrDefault(quantity => quantity.Name == name)) switch
        {
            (Seed, null) => new(null, null),
            (Seed, _) => throw argument.ErrorInString(
                piece.Index, "{seed} is the call's seed, but a value has that name too. Rename the value."),
            (_, { } quantity) => new(null, quantity.Place),
            _ => throw argument.ErrorInString(
                piece.Index,
                $"{Suggestions.Unknown("placeholder", name, [.. inputs.All.Select(quantity => quantity.Name), Seed])} {Braces}"),
        };
    }

    [GeneratedRegex(@"\{\{|\}\}|\{(?<name>[^{}]*)\}|[{}]|[^{}]+")]
    private static partial Regex Pieces();

    /// <summary>Fixed text, a named value, or with neither the seed.</summary>
    private readonly record struct Part(string? Text, Operand? Place);
}
