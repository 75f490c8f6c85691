using Sastro.Core.Sampling;

namespace Sastro.Modeling.Data;

/// <summary>
/// The first principal component of standardized columns, so that units do not matter. Every silo must find the same order
/// of rows, so this uses plain scalar arithmetic and no library whose rounding depends on the processor.
/// </summary>
internal static class PrincipalComponent
{
    // Any order gives an unbiased estimate, so a direction from a sample of the rows is good enough.
    private const int SampledCells = 1 << 19;
    private const int MostIterations = 100;
    private const double Settled = 1e-10;

    public static double[] Scores(DataTable table)
    {
        int sampled = Math.Min(table.Rows, SampledCells / Math.Max(1, table.Columns));
        int[] rows = [.. Enumerable.Range(0, sampled).Select(i => (int)((long)i * table.Rows / sampled))];
        Standardizer[] columns =
        [
            .. Enumerable.Range(0, table.Columns)
                .Select(column => Standardizer.Of([.. rows.Select(row => table.Row(row)[column])])),
        ];
        double[] sample = new double[sampled * table.Columns];
        for (int i = 0; i < sample.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, table.Columns);
            sample[i] = columns[column].Apply(table.Row(rows[row])[column]);
        }

        double[] direction = Direction(sample, table.Columns);
        double[] scores = new double[table.Rows];
        for (int row = 0; row < scores.Length; row++)
        {
            ReadOnlySpan<double> values = table.Row(row);
            for (int column = 0; column < values.Length; column++)
            {
                scores[row] += direction[column] * columns[column].Apply(values[column]);
            }
        }

        return scores;
    }

    /// <summary>Power iteration. Its start is irregular, lest it be at right angles to the answer.</summary>
    private static double[] Direction(double[] sample, int columns)
    {
        double[] direction = [.. Enumerable.Range(0, columns).Select(i => 1 + CounterHash.ToUniform(CounterHash.At(1, i)))];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] next = new double[columns];
            for (int start = 0; start < sample.Length; start += columns)
            {
                double score = Dot(sample.AsSpan(start, columns), direction);
                for (int column = 0; column < columns; column++)
                {
                    next[column] += score * sample[start + column];
                }
            }

            double length = Math.Sqrt(Dot(next, next));
            if (length == 0)
            {
                break;
            }

            (double[] earlier, direction) = (direction, Array.ConvertAll(next, loading => loading / length));
            if (iteration > 0 && Dot(direction, earlier) > 1 - Settled)
            {
                break;
            }
        }

        return direction;
    }

    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>Works in units of the largest value, so that no square overflows. A constant column gives zeros.</summary>
    private readonly record struct Standardizer(double Unit, double Mean, double Weight)
    {
        public static Standardizer Of(double[] values)
        {
            double unit = Math.Max(values.Max(Math.Abs), double.Epsilon);
            double mean = values.Sum(value => value / unit) / values.Length;
            double squares = values.Select(value => (value / unit) - mean).Sum(distance => distance * distance);
            return new(unit, mean, squares > 0 ? Math.Sqrt(values.Length / squares) : 0);
        }

        public double Apply(double value) => Weight == 0 ? 0 : ((value / Unit) - Mean) * Weight;
    }
}
