namespace Sastro.Core.Models;

/// <summary>Sums in one fixed order. A library's order may follow the processor or the alignment of memory.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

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
