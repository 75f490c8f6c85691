using System.Text.Json.Nodes;

namespace Sastro;

/// <summary>Where an output of <see cref="SimulatorSource.Files"/> is found. Set one of its four ways.</summary>
public sealed class OutputSource
{
    /// <summary>The file in the call's folder; standard output if null.</summary>
    public string? File { get; init; }

    /// <summary>The output is the first number after the last occurrence of this text.</summary>
    public string? After { get; init; }

    /// <summary>The output is the first group of this regular expression's last match.</summary>
    public string? Pattern { get; init; }

    /// <summary>The output is at this path in JSON, such as <c>totals.cost</c>.</summary>
    public string? Path { get; init; }

    /// <summary>The output is the list in this column of a table.</summary>
    public string? Column { get; init; }

    /// <summary>The length of its list. If null, the first call shows it.</summary>
    public int? Length { get; init; }

    /// <summary>The character between a table's cells; detected if null.</summary>
    public char? Separator { get; init; }

    /// <summary>A table's decimal mark; detected if null.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The line that names a table's columns, from 1; detected if null.</summary>
    public int? HeaderLine { get; init; }

    internal JsonObject ToJson() => new()
    {
        ["file"] = File,
        ["after"] = After,
        ["pattern"] = Pattern,
        ["path"] = Path,
        ["column"] = Column,
        ["length"] = Length,
        ["separator"] = Separator?.ToString(),
        ["decimal"] = DecimalMark?.ToString(),
        ["headerLine"] = HeaderLine,
    };
}
