using System.Runtime.CompilerServices;

namespace Sastro.Core.Numerics;

/// <summary>
/// Elementary functions with the same bits on every machine. Those of <see cref="Math"/> come from the system's C library, which
/// picks its code by the processor. These use only operations that IEEE 754 defines exactly.
/// </summary>
internal static partial class Portable
{
    /// <summary>Its last 21 bits are zero, so that a whole multiple of it is exact.</summary>
    public const double Ln2High = 0.6931471803691238;
    public const double Ln2Low = 1.9082149292705877e-10;
    public const double Log2OfE = 1.4426950408889634;
    private const int Steps = 128;
    private const int FirstLogStep = 96;
    private static readonly Wide[] PowersOfTwo = TabulatePowers();
    private static readonly Wide[] Logarithms = TabulateLogarithms();

    public static double Exp(double x) => Exp(x, 0);

    public static double Log(double x) => IsOrdinary(x) ? WideLog(x).High : Math.Log(x);

    public static double Log2(double x) => IsOrdinary(x) ? (WideLog(x) * new Wide(Log2OfE, 2.0355273740931033e-17)).High
        : Math.Log(x);

    public static double Log10(double x) =>
        IsOrdinary(x) ? (WideLog(x) * new Wide(0.4342944819032518, 1.098319650216765e-17)).High : Math.Log(x);

    public static double Cbrt(double x) => !IsOrdinary(Math.Abs(x)) ? x : Math.CopySign(Exp(WideLog(Math.Abs(x)) / 3), x);

    public static double Pow(double x, double y)
    {
        // What is left to the library here is exact: 0, 1, an infinity or NaN.
        if (!IsOrdinary(Math.Abs(x)) || !(Math.Abs(y) < 1e300) || (x < 0 && !double.IsInteger(y)))
        {
            return Math.Pow(x, y);
        }

        double size = Exp(WideLog(Math.Abs(x)) * new Wide(y));
        return x < 0 && double.IsOddInteger(y) ? -size : size;
    }

    /// <summary>The runtime's own fuses its two steps only where the processor can.</summary>
    public static double Lerp(double from, double to, double share) => Math.FusedMultiplyAdd(from, 1 - share, to * share);

    public static double Tanh(double x)
    {
        double size = Math.Abs(x);
        if (!(size > 1e-9))
        {
            return x;
        }

        // Kahan's way to e^t − 1, in which the error of the exponential cancels.
        double power = Exp(2 * Math.Min(size, 20));
        double less = size < 0.5 ? (power - 1) * 2 * size / Log(power) : power - 1;
        return Math.CopySign(less / (less + 2), x);
    }

    private static bool IsOrdinary(double x) => x is > 0 and < double.PositiveInfinity;

    private static double Exp(Wide x) => Exp(x.High, x.Low);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Exp(double high, double low)
    {
        if (!(Math.Abs(high) < 750))
        {
            return high < 0 ? 0 : high * double.PositiveInfinity;
        }

        double steps = Math.Round(high * (Steps * Log2OfE));
        double r = high - (steps * (Ln2High / Steps)) - (steps * (Ln2Low / Steps)) + low;
        double rise = r + (r * r * (0.5 + (r * ((1.0 / 6) + (r * ((1.0 / 24) + (r * ((1.0 / 120) + (r * (1.0 / 720))))))))));
        Wide power = PowersOfTwo[(int)steps & (Steps - 1)];
        return Math.ScaleB(power.High + (power.Low + (power.High * rise)), (int)steps >> 7);
    }

    /// <summary>To about 21 digits, since a power multiplies its error by the exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Wide WideLog(double x)
    {
        const long ThreeQuarters = 0x3FE8000000000000;
        const long LeadingBits = -1L << 27;
        int lift = x < 1e-300 ? 64 : 0;
        long bits = BitConverter.DoubleToInt64Bits(lift == 0 ? x : Math.ScaleB(x, lift));
        long exponent = (bits - ThreeQuarters) >> 52;
        double mantissa = BitConverter.Int64BitsToDouble(bits - (exponent << 52));
        int step = (int)((mantissa * Steps) + 0.5);
        double centre = step * (1.0 / Steps);

        // The mantissa is centre × (1 + r). The lead of r is so short that its products are exact.
        double r = (mantissa - centre) / centre;
        double lead = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(r) & LeadingBits);
        double rest = (mantissa - centre - (lead * centre)) / centre;
        double series = (1.0 / 3) - (r * (0.25 - (r * (0.2 - (r * ((1.0 / 6) - (r * ((1.0 / 7) - (r * (0.125 - (r / 9)))))))))));
        Wide known = Logarithms[step - FirstLogStep];
        var coarse = Wide.Sum((exponent - lift) * Ln2High, known.High);
        var fine = Wide.Sum(lead, -0.5 * lead * lead);
        var sum = Wide.Sum(coarse.High, fine.High);
        double small = (r * r * r * series) + (rest * (1 - lead - (0.5 * rest))) + ((exponent - lift) * Ln2Low);
        return Wide.Sum(sum.High, sum.Low + coarse.Low + fine.Low + known.Low + small);
    }

    private static Wide[] TabulatePowers()
    {
        Wide x = new Wide(0.6931471805599453, 2.3190468138462996e-17) / Steps;
        (Wide factor, Wide term) = (new(1), new(1));
        for (int order = 1; order < 12; order++)
        {
            term = term * x / order;
            factor += term;
        }

        var powers = new Wide[Steps];
        for (int step = 0; step < Steps; step++)
        {
            powers[step] = step == 0 ? new(1) : powers[step - 1] * factor;
        }

        return powers;
    }

    /// <summary>From 3/4 to 3/2, by log c = 2 artanh((c − 1) / (c + 1)).</summary>
    private static Wide[] TabulateLogarithms()
    {
        var logarithms = new Wide[FirstLogStep + 1];
        for (int i = 0; i < logarithms.Length; i++)
        {
            Wide s = new Wide(FirstLogStep + i - Steps) / (FirstLogStep + i + Steps);
            Wide power = s + s;
            for (int order = 1; order < 40; order += 2, power *= s * s)
            {
                logarithms[i] += power / order;
            }
        }

        return logarithms;
    }
}
