using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sastro.Core.Models;

/// <summary>Sums in one fixed order. A library's order may follow the processor or the alignment of memory.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector256<double> lanes = default;
        int i = 0;
        for (; i + 4 <= a.Length; i += 4)
        {
            lanes += Vector256.Create(a[i..]) * Vector256.Create(b[i..]);
        }

        double sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Adds a multiple of one vector to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> sum, double factor, ReadOnlySpan<double> added)
    {
        int i = 0;
        for (; i + 4 <= added.Length; i += 4)
        {
            (Vector256.Create<double>(sum[i..]) + (Vector256.Create(added[i..]) * factor)).CopyTo(sum[i..]);
        }

        for (; i < added.Length; i++)
        {
            sum[i] += factor * added[i];
        }
    }

    public static double[] Plus(this double[] a, double factor, double[] b)
    {
        double[] sum = [.. a];
        Add(sum, factor, b);
        return sum;
    }

    public static double[] Times(this double[] a, double factor) => new double[a.Length].Plus(factor, a);

    public static double[] Unit(int length, int axis)
    {
        double[] unit = new double[length];
        unit[axis] = 1;
        return unit;
    }

    /// <summary>It neither overflows nor vanishes where the squares would.</summary>
    public static double Length(ReadOnlySpan<double> a)
    {
        double squares = Dot(a, a);
        if (squares is > 1e-200 and < 1e200)
        {
            return Math.Sqrt(squares);
        }

        double length = 0;
        foreach (double entry in a)
        {
            length = entry == 0 ? length : double.Hypot(length, entry);
        }

        return length;
    }

    /// <summary>The standard error of the mean of independent values; zero for one value.</summary>
    public static double StandardError(ReadOnlySpan<double> values)
    {
        if (values.Length < 2)
        {
            return 0;
        }

        double shift = 0;
        foreach (double value in values)
        {
            shift += (value - values[0]) / values.Length;
        }

        double root = 0;
        foreach (double value in values)
        {
            root = double.Hypot(root, value - values[0] - shift);
        }

        return root / Math.Sqrt(values.Length * (values.Length - 1.0));
    }
}
