using MathNet.Numerics;

namespace Sastro.Core.Distributions;

/// <summary>
/// The law of t = log(X / shape) for a gamma X of scale 1: the incomplete gamma function, in a coordinate that resolves
/// both the vanishing values of a tiny shape and the narrow peak of a huge one. Math.NET's version underflows in far
/// tails and loses digits as the shape grows. Formula numbers are those of the NIST Digital Library of Mathematical Functions.
/// </summary>
internal readonly struct LogGammaLaw(double shape) : ILogConcaveLaw
{
    private const double LargeShape = 1e4;
    private const int MostTerms = 5000;

    private readonly double logPeak = (0.5 * Portable.Log(shape)) - Constants.LogSqrt2Pi - LogMath.StirlingError(shape);

    public double LogDensity(double t) => logPeak - (shape * LogMath.ExpRemainder(t));

    public LogTails TailsAt(double t)
    {
        if (shape >= LargeShape && Math.Abs(t) < 0.1)
        {
            return NearLargePeak(t);
        }

        var x = LogMath.ScaledExp(shape, t);
        return double.IsPositiveInfinity(x) ? LogTails.End
            : x < shape + 1 ? LogTails.FromLower(LogDensity(t) + LogMath.Ratio(LowerSeries(x), shape))
            : LogTails.FromUpper(LogDensity(t) - Portable.Log(UpperFraction(x)));
    }

    public double Invert(LogTails tails)
    {
        // The lower tail never exceeds x^shape / Γ(shape + 1), which bounds t from below and is tight for small x.
        var bound = ((tails.Lower + Portable.Log(shape) - logPeak) / shape) - 1;

        // Wilson and Hilferty: the cube root of X is nearly normal.
        var cubeRootExcess = (tails.NormalScore / (3 * Math.Sqrt(shape))) - (1 / (9 * shape));
        var guess = cubeRootExcess > -1 ? Math.Max(bound, 3 * LogMath.Log1P(cubeRootExcess)) : bound;
        return LogConcaveInverse.Solve(this, tails, guess);
    }

    /// <summary>The power series 8.7.1.</summary>
    private double LowerSeries(double x)
    {
        double term = 1, sum = 1;
        for (var n = 1; n < MostTerms && term > 1e-17 * sum; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return sum;
    }

    /// <summary>The even part of Legendre's continued fraction 8.9.2.</summary>
    private double UpperFraction(double x)
    {
        var fraction = new ContinuedFraction(x - shape + 1);
        for (var n = 1; n < MostTerms && !fraction.HasConverged; n++)
        {
            fraction.Append(n * (shape - n), x - shape + 1 + (2 * n));
        }

        return fraction.Value;
    }

    /// <summary>Two terms of Temme's uniform expansion 8.12, where the others would need √shape terms.</summary>
    private LogTails NearLargePeak(double t)
    {
        var eta = Math.CopySign(Math.Sqrt(2 * LogMath.ExpRemainder(t)), t);
        var first = (-1.0 / 3) + (eta * ((1.0 / 12) + (eta * ((-2.0 / 135) + (eta * ((1.0 / 864)
            + (eta * ((1.0 / 2835) - (eta * 139 / 777600)))))))));
        var second = (-1.0 / 540) + (eta * ((-1.0 / 288) + (eta / 378)));
        var correction = (first + (second / shape)) / Math.Sqrt(shape);
        var score = Math.Abs(eta) * Math.Sqrt(shape);
        var logTail = StandardNormal.LogDensity(score)
            + Portable.Log(StandardNormal.MillsRatio(score) + (t < 0 ? -correction : correction));
        return t < 0 ? LogTails.FromLower(logTail) : LogTails.FromUpper(logTail);
    }
}
