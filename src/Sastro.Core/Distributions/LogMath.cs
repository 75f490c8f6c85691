using MathNet.Numerics;

namespace Sastro.Core.Distributions;

/// <summary>
/// Logarithms and exponentials that keep their relative accuracy near zero, which <c>double.LogP1</c> and
/// <c>double.ExpM1</c> do not.
/// </summary>
internal static class LogMath
{
    public const double LogHalf = -Constants.Ln2;

    /// <summary>log(1 + x). The quotient cancels the rounding of 1 + x (Kahan's device).</summary>
    public static double Log1P(double x)
    {
        var sum = 1 + x;
        return sum == 1 ? x : sum > 2 ? Portable.Log(sum) : Portable.Log(sum) * (x / (sum - 1));
    }

    /// <summary>exp(x) - 1.</summary>
    public static double ExpM1(double x)
    {
        var power = Portable.Exp(x);
        return power == 1 ? x : Math.Abs(x) > 0.5 ? power - 1 : (power - 1) * (x / Portable.Log(power));
    }

    /// <summary>exp(x) - 1 - x.</summary>
    public static double ExpRemainder(double x)
    {
        if (!(Math.Abs(x) < 0.25))
        {
            return double.IsPositiveInfinity(x) ? x : ExpM1(x) - x;
        }

        var term = x * x / 2;
        var sum = term;
        for (var order = 3; Math.Abs(term) > 1e-17 * sum; order++)
        {
            term *= x / order;
            sum += term;
        }

        return sum;
    }

    /// <summary>log(1 - p) from log(p). A p that rounding put above 1 counts as 1.</summary>
    public static double Complement(double logP) =>
        logP > LogHalf ? Portable.Log(Math.Max(0, -ExpM1(logP))) : Log1P(-Portable.Exp(logP));

    /// <summary>log(exp(a) + exp(b)).</summary>
    public static double Add(double a, double b)
    {
        var larger = Math.Max(a, b);
        return double.IsInfinity(larger) ? larger : larger + Log1P(Portable.Exp(Math.Min(a, b) - larger));
    }

    /// <summary>log(a / b), also where the quotient leaves the range of doubles.</summary>
    public static double Ratio(double a, double b) =>
        double.IsNormal(a / b) ? Portable.Log(a / b) : Portable.Log(a) - Portable.Log(b);

    /// <summary>scale * exp(x), also where exp(x) alone leaves the range of doubles.</summary>
    public static double ScaledExp(double scale, double x) =>
        Math.Abs(x) < 700 ? scale * Portable.Exp(x) : Portable.Exp(x + Portable.Log(scale));

    /// <summary>What Stirling's formula leaves out of log Γ(x). Differences of log Γ itself cancel at large x.</summary>
    public static double StirlingError(double x)
    {
        if (x < 15)
        {
            return Portable.LogGamma(x + 1) - ((x + 0.5) * Portable.Log(x)) + x - Constants.LogSqrt2Pi;
        }

        var s = 1 / (x * x);
        return ((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))) / x;
    }
}
