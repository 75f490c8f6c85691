using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>The one place where values become statistics. Its order of summation is fixed, whoever calls it.</summary>
internal static class PageReducer
{
    /// <summary>The statistics of a whole sample, from its values in call order.</summary>
    public static SampleStatistics ReduceSample(SampleDesign design, ReadOnlySpan<double> values)
    {
        SampleStatistics total = default;
        for (int start = 0; start < values.Length; start += design.PageSize)
        {
            total = total.Merge(Reduce(values.Slice(start, Math.Min(design.PageSize, values.Length - start)), design.GroupSize));
        }

        return total;
    }

    /// <summary>The statistics of each column of a page.</summary>
    public static SampleStatistics[] ReduceColumns(ReadOnlySpan<double> values, SampleDesign design, bool mayHaveGaps = true)
    {
        var columns = new SampleStatistics[design.Width];
        int count = values.Length / design.Width;
        bool hasGaps = mayHaveGaps && FirstFailure(values[..count]) >= 0;
        for (int column = 0; column < columns.Length; column++)
        {
            ReadOnlySpan<double> own = values.Slice(column * count, count);
            columns[column] = hasGaps ? ReducePresent(own) : Reduce(own, design.GroupSize);
        }

        return columns;
    }

    /// <summary>The statistics, as of plain draws, of the values that are not NaN.</summary>
    public static SampleStatistics ReducePresent(ReadOnlySpan<double> values) =>
        values.ToArray().Where(value => !double.IsNaN(value)).ToArray() is [_, ..] present ? Reduce(present, 1) : default;

    /// <summary>The index of the first value that is no usable number, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FirstFailure(ReadOnlySpan<double> values)
    {
        int i = 0;
        while (i + 4 <= values.Length && Vector256.LessThanOrEqualAll(
            Vector256.Abs(Vector256.Create(values[i..])), Vector256.Create(SampleStatistics.LargestValue)))
        {
            i += 4;
        }

        for (; i < values.Length; i++)
        {
            if (!SampleStatistics.IsUsable(values[i]))
            {
                return i;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SampleStatistics Reduce(ReadOnlySpan<double> values, int groupSize)
    {
        // Measuring from the first value keeps a large offset from eating digits, and gives a constant no variance at all.
        double origin = values[0];
        int groups = values.Length / groupSize;
        double reach = Reach(values, origin);
        if (reach == 0)
        {
            return new(values.Length, groups, origin, 0, 0, 0);
        }

        // A power of two scales exactly.
        int exponent = Math.Max(Math.ILogB(reach), -1000);
        double toUnit = Math.ScaleB(1, -exponent);
        double fromUnit = Math.ScaleB(1, exponent);
        double mean = Moments(values, origin, toUnit, 0).Sum / values.Length;
        (_, double squares, double cubes) = Moments(values, origin, toUnit, mean);
        (double variances, double squaredVariances, double thirds) =
            groupSize > 1 ? Within(values, groupSize, toUnit) : (0, 0, cubes);
        double variance = (groupSize > 1 ? variances : squares) / groups;
        double cubedDeviation = variance * Math.Sqrt(variance);
        return new(
            values.Length,
            groups,
            origin + (mean * fromUnit),
            Math.Sqrt(squares / values.Length) * fromUnit,
            Math.Sqrt(variances / groups) * fromUnit,
            Math.Sqrt(Math.Sqrt(squaredVariances / groups)) * fromUnit,
            cubedDeviation > 0 ? thirds / groups / cubedDeviation : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Reach(ReadOnlySpan<double> values, double origin)
    {
        Vector256<double> lanes = default;
        foreach (Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            lanes = Vector256.MaxNative(lanes, Vector256.Abs(four - Vector256.Create(origin)));
        }

        double reach = Math.Max(Math.Max(lanes[0], lanes[1]), Math.Max(lanes[2], lanes[3]));
        foreach (double value in values[(values.Length & ~3)..])
        {
            reach = Math.Max(reach, Math.Abs(value - origin));
        }

        return reach;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Sum, double Squares, double Cubes) Moments(
        ReadOnlySpan<double> values, double origin, double toUnit, double centre)
    {
        Vector256<double> sums = default;
        Vector256<double> squares = default;
        Vector256<double> cubes = default;
        int i = values.Length & ~3;
        foreach (Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            Vector256<double> x = (four - Vector256.Create(origin)) * toUnit;
            x -= Vector256.Create(centre);
            sums += x;
            squares += x * x;
            cubes += x * x * x;
        }

        (double sum, double square, double cube) = i == 0 ? (0, 0, 0) : (Total(sums), Total(squares), Total(cubes));
        for (; i < values.Length; i++)
        {
            double x = ((values[i] - origin) * toUnit) - centre;
            sum += x;
            square += x * x;
            cube += x * x * x;
        }

        return (sum, square, cube);

        static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + lanes[2] + lanes[3];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Variances, double SquaredVariances, double Thirds) Within(
        ReadOnlySpan<double> values, int groupSize, double toUnit)
    {
        double variances = 0;
        double squaredVariances = 0;
        double thirds = 0;
        double perDraw = 1.0 / groupSize;
        double perFreedom = 1.0 / (groupSize - 1);
        for (int start = 0; start < values.Length; start += groupSize)
        {
            ReadOnlySpan<double> group = values.Slice(start, groupSize);
            (double sum, double squares, double cubes) = Moments(group, group[0], toUnit, 0);
            double variance = (squares - (sum * sum * perDraw)) * perFreedom;
            variances += variance;
            squaredVariances += variance * variance;
            double mean = sum * perDraw;
            thirds += cubes - (mean * ((3 * squares) - (2 * sum * mean)));
        }

        // The factor makes the third moment unbiased. Two draws cannot show one.
        return (variances, squaredVariances, groupSize > 2 ? thirds * groupSize * perFreedom / (groupSize - 2) : 0);
    }
}
