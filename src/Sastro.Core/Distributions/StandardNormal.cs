using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Sastro.Core.Distributions;

/// <summary>
/// The normal law with mean 0 and standard deviation 1. The quantile uses the coefficients of M. J. Wichura,
/// "Algorithm AS 241: The Percentage Points of the Normal Distribution", Applied Statistics 37 (1988), 477-484.
/// </summary>
internal static class StandardNormal
{
    private const double CentralHalfWidth = 0.425;
    private const double CentralHalfWidthSquared = 0.180625;

    // Past these, a tail probability is close to underflow and only its logarithm is of use.
    private const double FarScore = 30;
    private const double FarLogTail = -600;

    private static ReadOnlySpan<double> CentralNumerator =>
    [
        3.3871328727963666080, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
        45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727,
    ];

    private static ReadOnlySpan<double> CentralDenominator =>
    [
        1, 42.313330701600911252, 687.18700749205790830, 5394.1960214247511077,
        21213.794301586595867, 39307.895800092710610, 28729.085735721942674, 5226.4952788528545610,
    ];

    private static ReadOnlySpan<double> NearNumerator =>
    [
        1.42343711074968357734, 4.63033784615654529590, 5.76949722146069140550, 3.64784832476320460504,
        1.27045825245236838258, 0.241780725177450611770, 2.27238449892691845833e-2, 7.74545014278341407640e-4,
    ];

    private static ReadOnlySpan<double> NearDenominator =>
    [
        1, 2.05319162663775882187, 1.67638483018380384940, 0.689767334985100004550,
        0.148103976427480074590, 1.51986665636164571966e-2, 5.47593808499534494600e-4, 1.05075007164441684324e-9,
    ];

    private static ReadOnlySpan<double> FarNumerator =>
    [
        6.65790464350110377720, 5.46378491116411436990, 1.78482653991729133580, 0.296560571828504891230,
        2.65321895265761230930e-2, 1.24266094738807843860e-3, 2.71155556874348757815e-5, 2.01033439929228813265e-7,
    ];

    private static ReadOnlySpan<double> FarDenominator =>
    [
        1, 0.599832206555887937690, 0.136929880922735805310, 1.48753612908506148525e-2,
        7.86869131145613259100e-4, 1.84631831751005468180e-5, 1.42151175831644588870e-7, 2.04426310338993978564e-15,
    ];

    public static double Cdf(double x) => Survival(-x);

    public static double Survival(double x) => 0.5 * Portable.Erfc(x * Constants.Sqrt1Over2);

    /// <summary>The inverse of <see cref="Cdf"/>: infinite at 0 and 1, and NaN outside them.</summary>
    public static double Quantile(double u) => Quantile(u, 1 - u);

    /// <summary>The same bits as <see cref="Quantile(double)"/> for each element. The two spans may be the same one.</summary>
    public static void Quantiles(ReadOnlySpan<double> uniforms, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, uniforms.Length);
        var i = 0;
        for (; i <= uniforms.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var u = new Vector<double>(uniforms[i..]);
            Quantiles(u, Vector<double>.One - u, values[i..]);
        }

        for (; i < uniforms.Length; i++)
        {
            values[i] = Quantile(uniforms[i]);
        }
    }

    /// <summary>The value with these probabilities below and above it. They sum to 1, but for rounding.</summary>
    public static double Quantile(double below, double above)
    {
        var offset = below - 0.5;
        if (!(Math.Abs(offset) <= CentralHalfWidth))
        {
            return Tails(new(below), new(above))[0];
        }

        var r = CentralHalfWidthSquared - (offset * offset);
        return offset * Polynomial(CentralNumerator, r) / Polynomial(CentralDenominator, r);
    }

    /// <summary>
    /// <see cref="Quantile(double, double)"/> for each lane. Only correctly rounded operations are vectorized, in the
    /// scalar's order, so the bits agree. The tails have one code for both.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Quantiles(Vector<double> below, Vector<double> above, Span<double> values)
    {
        var offset = below - new Vector<double>(0.5);
        var r = new Vector<double>(CentralHalfWidthSquared) - (offset * offset);
        var inner = offset * Polynomial(CentralNumerator, r) / Polynomial(CentralDenominator, r);
        var central = Vector.LessThanOrEqual(Vector.Abs(offset), new Vector<double>(CentralHalfWidth));
        (Vector.AllWhereAllBitsSet(central) ? inner : Vector.ConditionalSelect(central, inner, Tails(below, above)))
            .CopyTo(values);
    }

    public static double LogDensity(double x) => (-0.5 * x * x) - Constants.LogSqrt2Pi;

    /// <summary>The probability above a positive <paramref name="x"/>, divided by the density there.</summary>
    public static double MillsRatio(double x)
    {
        if (x < FarScore)
        {
            return Survival(x) / Portable.Exp(LogDensity(x));
        }

        // Laplace's continued fraction; this far out, eight levels give every digit.
        var fraction = x;
        for (var level = 8; level >= 1; level--)
        {
            fraction = x + (level / fraction);
        }

        return 1 / fraction;
    }

    public static LogTails TailsAt(double x) =>
        x < 0 ? TailsAt(-x).Mirrored
        : LogTails.FromUpper(x < FarScore ? Portable.Log(Survival(x)) : LogDensity(x) + Portable.Log(MillsRatio(x)));

    /// <summary>The value with probability exp(<paramref name="logTail"/>) above it.</summary>
    public static double InverseLogSurvival(double logTail)
    {
        if (!(logTail < FarLogTail))
        {
            return -Quantile(Portable.Exp(logTail));
        }

        // Each pass of this fixed-point iteration divides the error by x², which is over 1,000.
        var x = Constants.Sqrt2 * Math.Sqrt(-logTail);
        for (var pass = 0; pass < 5 && double.IsFinite(x); pass++)
        {
            x = Constants.Sqrt2 * Math.Sqrt(Portable.Log(MillsRatio(x)) - Constants.LogSqrt2Pi - logTail);
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Tails(Vector<double> below, Vector<double> above)
    {
        var r = Vector.SquareRoot(-LaneMath.Log(Vector.Min(below, above)));
        var near = r - Vector.Create(1.6);
        var size = Polynomial(NearNumerator, near) / Polynomial(NearDenominator, near);
        var isFar = Vector.GreaterThan(r, Vector.Create(5.0));
        if (Vector.AnyWhereAllBitsSet(isFar))
        {
            var far = r - Vector.Create(5.0);
            size = Vector.ConditionalSelect(isFar, Polynomial(FarNumerator, far) / Polynomial(FarDenominator, far), size);
            size = Vector.ConditionalSelect(Vector.IsPositiveInfinity(r), r, size);
        }

        return Vector.CopySign(size, below - Vector.Create(0.5));
    }

    // Estrin's scheme: its chains of dependent operations are half as long as Horner's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Polynomial(ReadOnlySpan<double> c, double x)
    {
        var square = x * x;
        var low = (x * c[1]) + c[0] + (square * ((x * c[3]) + c[2]));
        var high = (x * c[5]) + c[4] + (square * ((x * c[7]) + c[6]));
        return low + (square * square * high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Polynomial(ReadOnlySpan<double> c, Vector<double> x)
    {
        var square = x * x;
        var low = (x * c[1]) + Vector.Create(c[0]) + (square * ((x * c[3]) + Vector.Create(c[2])));
        var high = (x * c[5]) + Vector.Create(c[4]) + (square * ((x * c[7]) + Vector.Create(c[6])));
        return low + (square * square * high);
    }
}
