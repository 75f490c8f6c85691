using MathNet.Numerics;

namespace Sastro.Core.Distributions;

/// <summary>
/// The law of t = log(X / (1 - X)) for a beta X: the incomplete beta function, in a coordinate that resolves both ends.
/// Math.NET's version underflows in far tails and stops its continued fraction too soon for large shapes.
/// </summary>
internal readonly struct LogitBetaLaw(double alpha, double beta) : ILogConcaveLaw
{
    private const int MostTerms = 200_000;

    private readonly double logMean = -LogMath.Add(0, LogMath.Ratio(beta, alpha));
    private readonly double logMeanComplement = -LogMath.Add(0, LogMath.Ratio(alpha, beta));

    private readonly double logPeak =
        (0.5 * (Portable.Log(Math.Min(alpha, beta)) + LogMath.Ratio(Math.Max(alpha, beta), alpha + beta)))
        - Constants.LogSqrt2Pi
        + LogMath.StirlingError(alpha + beta) - LogMath.StirlingError(alpha) - LogMath.StirlingError(beta);

    public static double Logistic(double t) =>
        t < 0 ? Portable.Exp(t) / (1 + Portable.Exp(t)) : 1 - Logistic(-Math.Max(t, double.Epsilon));

    /// <summary>Measured from the peak, so that no large terms cancel (C. Loader's saddle-point form, 2000).</summary>
    public double LogDensity(double t)
    {
        var shared = LogMath.Log1P(Portable.Exp(-Math.Abs(t)));
        return logPeak
            - Deviance(alpha, Math.Min(t, 0) - shared - logMean)
            - Deviance(beta, Math.Min(-t, 0) - shared - logMeanComplement);
    }

    public LogTails TailsAt(double t)
    {
        var x = Logistic(t);
        var y = Logistic(-t);
        return x * (beta + 1) < y * (alpha + 1)
            ? LogTails.FromLower(LogDensity(t) - Portable.Log(Fraction(alpha, beta, x, y)))
            : LogTails.FromUpper(LogDensity(t) - Portable.Log(Fraction(beta, alpha, y, x)));
    }

    public double Invert(LogTails tails)
    {
        // The density lies under exp(alpha t) / B and exp(-beta t) / B, which bounds t, and tightly so in the tails.
        var logBeta = (alpha * logMean) + (beta * logMeanComplement) - logPeak;
        var bounds = new Window(
            (tails.Lower + Portable.Log(alpha) + logBeta) / alpha,
            -(tails.Upper + Portable.Log(beta) + logBeta) / beta);
        var nearlyNormal = logMean - logMeanComplement + (tails.NormalScore * Math.Sqrt((1 / alpha) + (1 / beta)));
        return LogConcaveInverse.Solve(this, tails, bounds.Clamp(nearlyNormal));
    }

    private static double Deviance(double shape, double logRatio) => shape * LogMath.ExpRemainder(logRatio);

    /// <summary>
    /// The density divided by the lower tail, by the continued fraction of DiDonato and Morris (ACM TOMS 18, 1992).
    /// It takes y = 1 - x as given, and so stays accurate when a is huge and x is nearly 1.
    /// </summary>
    private static double Fraction(double a, double b, double x, double y)
    {
        var gap = (a * y) - (b * x) + 1;
        var fraction = new ContinuedFraction(a * gap / (a + 1));
        for (var n = 1; n < MostTerms && !fraction.HasConverged; n++)
        {
            var divisor = a + ((2 * n) - 1);
            var shared = n * (b - n) * x / divisor;
            fraction.Append(
                (a + (n - 1)) / divisor * (a + b + (n - 1)) * x * shared,
                n + shared + ((a + n) / (divisor + 2) * (gap + (n * (1 + y)))));
        }

        return fraction.Value;
    }
}
