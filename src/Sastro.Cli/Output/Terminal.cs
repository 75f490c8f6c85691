using System.CommandLine;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Sastro.Text;

namespace Sastro.Cli.Output;

/// <summary>Answers go to standard output and all else to standard error. No text can steer the terminal.</summary>
internal static class Terminal
{
    private static TextWriter Answers { get; set; } = Console.Out;

    /// <summary>A .NET simulator shares this process, and what it prints must not end up among the answers.</summary>
    public static void ReserveStandardOutput()
    {
        Answers = Console.Out;
        Console.SetOut(Console.Error);
    }

    public static void Print(string text) => Answers.WriteLine(Tame(text));

    public static void Note(string text) => Console.Error.WriteLine(Tame(text));

    public static void PrintJson<T>(T value, JsonTypeInfo<T> type) => Answers.WriteLine(JsonSerializer.Serialize(value, type));

    public static void PrintJson(JsonNode value) =>
        Answers.WriteLine(value.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }));

    public static ExitCode Fail(ExitCode code, string message, bool json)
    {
        Note($"error: {message}");
        if (json)
        {
            PrintJson(new JsonObject { ["error"] = message, ["exitCode"] = (int)code });
        }

        return code;
    }

    public static int Refuse(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> names = [.. command.Subcommands.Select(sub => sub.Name),
            .. command.Options.Select(option => option.Name), "--store", "--json"];
        string? unknown = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
        unknown = parsed.Tokens.Select(token => token.Value)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !names.Contains(word)) ?? unknown;
        string problem = unknown is null
            ? parsed.Errors[0].Message
            : $"{UserText.Quote(unknown)} is not understood here."
                + (Suggestions.Nearest(unknown, [.. names]) is { } near ? $" Did you mean {near}?" : "");
        string help = command is RootCommand ? "sastro --help" : $"sastro {command.Name} --help";
        return (int)Fail(
            ExitCode.BadInput, $"{problem} See: {help}", parsed.Tokens.Any(token => token.Value == Options.Json.Name));
    }

    /// <summary>Rows of cells, with each column as wide as its widest cell.</summary>
    public static string Table(IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => row.Select(UserText.Escape).ToArray())];
        StringBuilder table = new();
        int[] widths = [.. Enumerable.Range(0, cells.Max(row => row.Length))
            .Select(i => cells.Max(row => i < row.Length - 1 ? row[i].Length : 0))];
        foreach (string[] row in cells)
        {
            table.Append(string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd()).Append('\n');
        }

        return table.ToString().TrimEnd('\n');
    }

    /// <summary>Rows of a table of which the first has the label.</summary>
    public static IEnumerable<string[]> Labelled(string label, IEnumerable<string> lines) =>
        lines.Select((line, i) => new[] { i == 0 ? label : "", line });

    private static string Tame(string text) =>
        string.Join('\n', text.Replace("\t", "    ", StringComparison.Ordinal).Split('\n').Select(UserText.Escape));
}
