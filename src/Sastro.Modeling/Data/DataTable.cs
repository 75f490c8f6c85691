namespace Sastro.Modeling.Data;

/// <summary>The numbers of a data set, a row after another. Threads and runs may share it.</summary>
internal sealed record DataTable(double[] Values, int Rows, int Columns)
{
    /// <summary>The rows in the order that the unit interval runs through them. Empty until they are sorted.</summary>
    public int[] Order { get; private init; } = [];

    /// <summary>The rows that were left out for a missing cell.</summary>
    public int SkippedRows { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public ReadOnlySpan<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    /// <summary>Sorts by a column, or by the first principal component. Rows that tie keep their order.</summary>
    public DataTable SortedBy(int? column)
    {
        double[] keys = column is { } chosen
            ? [.. Enumerable.Range(0, Rows).Select(row => Row(row)[chosen])]
            : PrincipalComponent.Scores(this);
        int[] order = [.. Enumerable.Range(0, Rows)];
        Array.Sort(keys, order);
        for (int start = 0, end = 1; start < Rows; start = end++)
        {
            while (end < Rows && keys[end] == keys[start])
            {
                end++;
            }

            order.AsSpan(start..end).Sort();
        }

        return this with { Order = order };
    }

    /// <summary>Where in <see cref="Values"/> the row of each uniform starts.</summary>
    public void Locate(ReadOnlySpan<double> uniforms, Span<int> starts)
    {
        (int[] order, int columns) = (Order, Columns);
        for (int i = 0; i < uniforms.Length; i++)
        {
            int rank = double.ConvertToIntegerNative<int>(uniforms[i] * order.Length);
            starts[i] = order[Math.Min(rank, order.Length - 1)] * columns;
        }
    }

    public void Gather(int column, ReadOnlySpan<int> starts, Span<double> values)
    {
        ReadOnlySpan<double> source = Values.AsSpan(column);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = source[starts[i]];
        }
    }
}
