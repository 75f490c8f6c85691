using System.Globalization;
using System.Text.Json;

namespace Sastro.Text.Json;

/// <summary>A JSON value and its place in the file. Its readers throw errors that name that place.</summary>
internal sealed class Node(JsonText file, Node? parent, JsonTokenType kind, int offset)
{
    /// <summary>The key of a note for people, which any object may have.</summary>
    public const string DescriptionKey = "description";

    private List<Node>? children;

    public JsonTokenType Kind => kind;

    public int Offset => offset;

    public int Line => file.Line(offset);

    /// <summary>The key that this value has in its object, as the user spelt it.</summary>
    public required string? Key { get; init; }

    public required int KeyOffset { get; init; }

    /// <summary>A string's value, or a number or literal as written.</summary>
    public required string Text { get; init; }

    public List<Node> Children => children ??= [];

    /// <summary>The way here from the root, such as <c>variables[0].start</c>.</summary>
    public string Path => (parent, Key) switch
    {
        (null, _) => "",
        ({ } list, null) => $"{list.Path}[{UserText.Number(list.Children.TakeWhile(item => item != this).Count())}]",
        ({ } owner, { } key) => (owner.Path is { Length: > 0 } above ? above + "." : "") + UserText.Brief(key),
    };

    /// <summary>The value as a message shows it.</summary>
    public string Shown => kind switch
    {
        JsonTokenType.StartObject => "an object",
        JsonTokenType.StartArray => "a list",
        JsonTokenType.String => $"the text {UserText.Quote(Text)}",
        _ => UserText.Shorten(Text, 40),
    };

    /// <summary>Whether it is a number, bare or in quotes as forms and templates write it.</summary>
    public bool IsNumber => kind == JsonTokenType.Number
        || (kind == JsonTokenType.String && Text.Any(char.IsAsciiDigit)
            && double.TryParse(Plain, NumberStyles.Float, CultureInfo.InvariantCulture, out _));

    /// <summary>The text as a number or a choice is read: without blanks round it, and with plain dashes.</summary>
    public string Plain => Dashes.ToPlain(Text.Trim());

    public BadInputException Error(string message) => file.Error(offset, Path, message);

    public BadInputException ErrorAtKey(string message) => file.Error(KeyOffset, Path, message);

    public BadInputException ErrorInString(int character, string message) =>
        file.Error(file.OffsetInString(offset, character), Path, message);

    public BadInputException Expected(string what) => Error($"expected {what}, but found {Shown}.");

    /// <summary>A member of this object, in any letter case. A JSON null counts as left out.</summary>
    public Node? Find(string key) =>
        Children.Find(child => child.Kind != JsonTokenType.Null && child.HasKey(key));

    public Node Require(string key, string what) => Find(key) ?? throw Missing(key, what);

    public BadInputException Missing(string key, string what) => Error($"\"{key}\" is missing. Give {what}.");

    /// <summary>Checks that this is an object with none but the given keys and a description.</summary>
    public Node AsObject(params IReadOnlyList<string> keys)
    {
        if (kind != JsonTokenType.StartObject)
        {
            throw Expected("an object, in { and }");
        }

        Node? unknown = Children.Find(child => !keys.Any(child.HasKey) && !child.HasKey(DescriptionKey));
        _ = Find(DescriptionKey)?.AsString();
        return unknown is null ? this : throw unknown.ErrorAtKey(Suggestions.Unknown("key", unknown.Key!, keys));
    }

    public IReadOnlyList<Node> AsList() => kind == JsonTokenType.StartArray ? Children : throw Expected("a list, in [ and ]");

    public string AsString() => kind == JsonTokenType.String ? Text : throw Expected("text in double quotes");

    public string AsName() => string.IsNullOrWhiteSpace(AsString()) ? throw Expected("a name that is not blank") : Text;

    public double AsNumber()
    {
        double value = IsNumber
            ? double.Parse(Plain, NumberStyles.Float, CultureInfo.InvariantCulture)
            : throw Expected("a number");
        return double.IsFinite(value) ? value : throw Expected("a finite number, at most about 1.8e308 in size");
    }

    public double AsNumber(Func<double, bool> allowed, string range) =>
        AsNumber() is var value && allowed(value) ? value : throw Expected($"a number {range}");

    public bool AsBoolean() => bool.TryParse(Text, out bool value) ? value : throw Expected("true or false");

    public double AsPositive() => AsNumber(value => value > 0, "above 0");

    /// <summary>Reads 1000000, 1e6 and 1000000.0 alike, and through decimal, since a double would round a large seed.</summary>
    public long AsWhole(long least, long most) =>
        IsNumber
        && decimal.TryParse(Plain, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value) && double.IsInteger(AsNumber()) && value >= least && value <= most
            ? (long)value
            : throw Expected($"a whole number from {UserText.Count(least)} to {UserText.Count(most)}");

    /// <summary>Picks the choice that this text names, in any letter case.</summary>
    public T AsChoice<T>(string what, IReadOnlyList<T> choices, Func<T, string> nameOf)
    {
        string name = AsString();
        foreach (T choice in choices)
        {
            if (Plain.Equals(nameOf(choice), StringComparison.OrdinalIgnoreCase))
            {
                return choice;
            }
        }

        throw Error(Suggestions.Unknown(what, name, choices.Select(nameOf)));
    }

    /// <summary>Reads an enum by its members' names in kebab case: <c>light-tails</c> for <c>LightTails</c>.</summary>
    public T AsChoice<T>(string what)
        where T : struct, Enum =>
        AsChoice(what, Enum.GetValues<T>(), choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()));

    private bool HasKey(string key) => Key.AsSpan().Trim().Equals(key, StringComparison.OrdinalIgnoreCase);
}
