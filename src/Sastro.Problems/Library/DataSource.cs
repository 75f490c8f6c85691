using System.Text.Json.Nodes;
using Sastro.Problems.Library;

namespace Sastro;

/// <summary>A CSV file whose rows are drawn. Each member has the meaning and default of its key under <c>data</c>.</summary>
/// <param name="File">Its path.</param>
public sealed record DataSource(string File)
{
    /// <summary>Columns that are in use even if no formula names them.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Whether a row with a missing cell is left out, with a warning. Otherwise it is an error.</summary>
    public bool SkipMissing { get; init; }

    /// <summary>The column that orders the rows for strata.</summary>
    public string? OrderBy { get; init; }

    /// <summary>Whether the rows are all the randomness, so that one call for each row is exact.</summary>
    public bool? Census { get; init; }

    /// <summary>The character between cells; found from the file if null.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark; found from the file if null.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The line that names the columns, from 1; found from the file if null.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>Whether a cell with only a dash is zero, as in accounts, or is missing. If null, a message asks.</summary>
    public bool? DashIsZero { get; init; }

    /// <summary>Whether the row below the header holds units, and is passed over.</summary>
    public bool UnitsRow { get; init; }

    internal JsonObject ToJson() => new()
    {
        ["file"] = File,
        ["columns"] = Columns is null ? null : ProblemText.Words(Columns),
        ["missing"] = SkipMissing ? "skip" : null,
        ["orderBy"] = OrderBy,
        ["census"] = Census,
        ["separator"] = Separator?.ToString(),
        ["decimal"] = DecimalMark?.ToString(),
        ["headerLine"] = HeaderLine,
        ["dash"] = DashIsZero is { } isZero ? (isZero ? "zero" : "missing") : null,
        ["unitsRow"] = UnitsRow ? true : null,
    };
}
