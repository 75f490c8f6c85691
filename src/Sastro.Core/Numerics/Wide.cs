namespace Sastro.Core.Numerics;

/// <summary>A number of about 32 digits, as the sum of a double and a far smaller one.</summary>
internal readonly record struct Wide(double High, double Low = 0)
{
    public static Wide operator +(Wide a, Wide b)
    {
        Wide sum = Sum(a.High, b.High);
        return Sum(sum.High, sum.Low + a.Low + b.Low);
    }

    public static Wide operator *(Wide a, Wide b)
    {
        double high = a.High * b.High;
        return Sum(high, Math.FusedMultiplyAdd(a.High, b.High, -high) + (a.High * b.Low) + (a.Low * b.High));
    }

    public static Wide operator /(Wide a, double b)
    {
        double high = a.High / b;
        return Sum(high, (Math.FusedMultiplyAdd(-high, b, a.High) + a.Low) / b);
    }

    /// <summary>Nothing is lost: the low part is the rounding error of the high one.</summary>
    public static Wide Sum(double a, double b)
    {
        double high = a + b;
        double ofB = high - a;
        return new(high, a - (high - ofB) + (b - ofB));
    }
}
