using System.Text.Json;
using System.Text.RegularExpressions;
using Sastro.Simulators.Folders;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Files;

/// <summary>Where one output of the <c>files</c> protocol is found.</summary>
/// <param name="Name">The output's.</param>
/// <param name="File">Null for standard output.</param>
/// <param name="Way">The key that says how it is found.</param>
/// <param name="Text">That key's value.</param>
internal sealed partial record OutputRule(string Name, string? File, string Way, string Text)
{
    public const string Example = """an object such as {"cost": {"file": "out.txt", "after": "cost ="}}""";
    private static readonly string[] Ways = ["after", "pattern", "path", "column"];

    public static IReadOnlyList<string> Keys { get; } = ["file", .. Ways, "length", .. CsvColumn.Keys];

    /// <summary>What to look for as the file streams by. Null for JSON and CSV, which are read whole.</summary>
    public Regex? Search { get; private init; }

    public CsvColumn? Column { get; private init; }

    /// <summary>Does no I/O.</summary>
    public static OutputRule[] ReadAll(Node outputs) => outputs is { Kind: JsonTokenType.StartObject, Children.Count: > 0 }
        ? [.. outputs.Children.Select(Read)]
        : throw outputs.Error($"with \"protocol\": \"files\", each output says where it is found. Give {Example}.");

    /// <exception cref="CallFailedException">The file does not hold the output.</exception>
    public Finding Find(OutputFile file)
    {
        try
        {
            return Search is not null ? FindNumber(file)
                : Column is not null ? new(Name, new(0, Column.Read(file)), $"{file.Title}, column {UserText.Quote(Text)}")
                : new(Name, JsonPath.Read(file.Whole(), Text), $"{file.Title}, at {UserText.Brief(Text)}");
        }
        catch (FormatException fault)
        {
            throw new CallFailedException(
                $"the output {UserText.Quote(Name)} cannot be read from {file.Title}: {fault.Message}", file);
        }
    }

    private static OutputRule Read(Node entry)
    {
        entry.AsObject(Keys);
        string way = Array.FindAll(Ways, key => entry.Find(key) is not null) is [var one] ? one : throw entry.Error(
            """give exactly one of "after", "pattern", "path" and "column", as in {"after": "cost ="}.""");
        if (way != "column" && CsvColumn.Keys.Select(entry.Find).FirstOrDefault(key => key is not null) is { } stray)
        {
            throw stray.ErrorAtKey("this key goes only with \"column\". Remove it.");
        }

        Node text = entry.Find(way)!;
        string? file = entry.Find("file") is { } path ? InnerPath.Read(path.AsName(), path.Error) : null;
        if (way == "path" && !JsonPath.IsValid(text.AsName()))
        {
            throw text.Expected("a path such as \"totals.cost\" or \"runs[0].cost\"");
        }

        return new(entry.Key!, file, way, text.AsName())
        {
            Search = way == "after" ? Literally(text.Text) : way == "pattern" ? Compile(text) : null,
            Column = way == "column" ? CsvColumn.Of(entry) : null,
        };
    }

    /// <summary>A blank at the start takes one character only, which keeps the search linear in a long run of blanks.</summary>
    private static Regex Literally(string text) => new(
        (char.IsWhiteSpace(text[0]) ? @"\s" : "")
            + string.Join(@"(?>[ \t\u00A0]+)", Blanks().Split(text.TrimStart()).Select(Regex.Escape)),
        RegexOptions.CultureInvariant, OutputFile.SearchLimit);

    private static Regex Compile(Node pattern)
    {
        try
        {
            const RegexOptions Linear = RegexOptions.NonBacktracking | RegexOptions.Multiline | RegexOptions.CultureInvariant;
            return new(pattern.Text.Replace("(?P<", "(?<", StringComparison.Ordinal), Linear, OutputFile.SearchLimit);
        }
        catch (ArgumentException error)
        {
            throw pattern.Error($"this is not a regular expression: {UserText.Escape(UserText.Shorten(error.Message, 300))}");
        }
        catch (NotSupportedException)
        {
            throw pattern.Error("a pattern must match in linear time, so it can have no lookaround, backreference, atomic group "
                + "or very large count. Match the text round the number, and put the number in ( and ).");
        }
    }

    [GeneratedRegex(@"[ \t\u00A0]+")]
    private static partial Regex Blanks();

    private Finding FindNumber(OutputFile file)
    {
        (Match match, string text, long line) = file.LastMatch(Search!) ?? throw new FormatException(Way == "after"
            ? $"the text {UserText.Quote(Text)} does not occur"
            : $"the pattern {UserText.Quote(Text)} does not match");
        Group number = match.Groups.Values.Skip(1).FirstOrDefault(group => group.Success) ?? match;
        (double value, int index) = Way == "after"
            ? NumberInText.After(text, match.Index + match.Length, Text)
            : (NumberInText.Exactly(number.Value), number.Index);
        int start = text.AsSpan(0, index).LastIndexOf('\n') + 1;
        string shown = text[Math.Max(start, index - 60)..].Split('\n', 2)[0].Replace('\t', ' ').Trim();
        return new(Name, value,
            $"{file.Title}, line {UserText.Count(line + text.AsSpan(0, index).Count('\n'))}: {UserText.Brief(shown)}");
    }
}

/// <summary>An output of one call, and where it was found, safe to print.</summary>
internal sealed record Finding(string Name, OutputValue Value, string Place);
