namespace Sastro.Core.Distributions;

/// <summary>The law whose cumulative hazard is (x / scale)^shape.</summary>
internal sealed class WeibullLaw(double shape, double scale) : IContinuousLaw
{
    // Below this, the hazard and the lower tail agree to every digit, and only their logarithm is safe from underflow.
    private const double TinyLogHazard = -40;

    public Window Support => Window.NonNegative;

    public LogTails TailsAt(double x)
    {
        var logHazard = LogHazard(x);
        return logHazard < TinyLogHazard ? LogTails.FromLower(logHazard) : LogTails.FromUpper(-Portable.Exp(logHazard));
    }

    public double LogDensity(double x) => LogHazard(x) - Portable.Exp(LogHazard(x)) - Portable.Log(x);

    public double Invert(LogTails tails) =>
        LogMath.ScaledExp(scale, (tails.Lower < TinyLogHazard ? tails.Lower : Portable.Log(-tails.Upper)) / shape);

    private double LogHazard(double x) => shape * LogMath.Ratio(x, scale);
}
