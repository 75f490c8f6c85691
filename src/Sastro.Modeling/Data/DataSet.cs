using Sastro.Core;
using Sastro.Modeling.Inputs;

namespace Sastro.Modeling.Data;

/// <summary>A data set as noise: the first axis of the unit cube picks a row, whose cells are named values.</summary>
/// <param name="Columns">The columns in use, in the table's order.</param>
/// <param name="Table">Their values. Null while the reader is still finding out which columns are in use.</param>
internal sealed record DataSet(IReadOnlyList<Quantity> Columns, DataTable? Table)
{
    /// <summary>Held so that other runs on the same file find it, and its table, in memory.</summary>
    public DataFile? File { get; init; }

    /// <summary>The rows, if one call for each gives the exact mean. Otherwise zero.</summary>
    public long CensusRows { get; init; }

    /// <summary>Lines that are safe to print.</summary>
    public IReadOnlyList<string> Description { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
