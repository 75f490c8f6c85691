using System.Runtime.CompilerServices;

namespace Sastro.Core.Numerics;

internal static partial class Portable
{
    private const double HalfPiLow = 6.123233995736766e-17;

    /// <summary>Past this, neighbouring doubles are an eighth of a radian apart, and no model means such an angle.</summary>
    private const double LargestAngle = 1e15;

    public static double Sin(double x) => x == 0 ? x : Math.Abs(x) < LargestAngle ? Sine(x, 0) : Math.Sin(x);

    public static double Cos(double x) => Math.Abs(x) < LargestAngle ? Sine(x, 1) : Math.Cos(x);

    public static double Tan(double x) => Sin(x) / Cos(x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Atan(double x)
    {
        double size = Math.Abs(x);
        (double high, double low, double t) =
            size > 2.4 ? (Math.PI / 2, HalfPiLow, -1 / size)
            : size > 0.42 ? (Math.PI / 4, HalfPiLow / 2, (size - 1) / (size + 1))
            : (0, 0, size);
        double series = 0;
        for (int order = 43; order > 1; order -= 2)
        {
            series = t * t * ((1.0 / order) - series);
        }

        return Math.CopySign(high + (t - ((t * series) - low)), x);
    }

    /// <summary>The sine of an angle plus so many right angles, by Taylor's series round the nearest right angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sine(double x, int quarters)
    {
        double turns = Math.Round(x * (2 / Math.PI));
        double near = Math.FusedMultiplyAdd(-turns, Math.PI / 2, x);
        double shift = turns * HalfPiLow;
        (double r, double low) = Wide.Sum(near, -shift);
        low += (turns * 1.4973849048591698e-33) - Math.FusedMultiplyAdd(turns, HalfPiLow, -shift);
        long quadrant = (long)turns + quarters;
        bool isCosine = (quadrant & 1) == 1;
        ReadOnlySpan<double> terms = isCosine
            ? [-1 / 6402373705728e3, 1 / 20922789888e3, -1 / 871782912e2, 1 / 4790016e2, -1 / 36288e2, 1 / 40320.0, -1 / 720.0,
                1 / 24.0]
            : [1 / 355687428096e3, -1 / 1307674368e3, 1 / 62270208e2, -1 / 399168e2, 1 / 362880.0, -1 / 5040.0, 1 / 120.0,
                -1 / 6.0];
        (double square, double series) = (r * r, 0);
        foreach (double term in terms)
        {
            series = (series + term) * square;
        }

        double value = isCosine ? 1 - ((0.5 * square) - ((square * series) - (r * low))) : r + ((r * series) + low);
        return (quadrant & 2) == 0 ? value : -value;
    }
}
