namespace Sastro.Core.Distributions;

/// <summary>The gamma law, as a change of coordinate.</summary>
internal sealed class GammaLaw(double shape, double scale) : IContinuousLaw
{
    private readonly LogGammaLaw standard = new(shape);

    public Window Support => Window.NonNegative;

    public LogTails TailsAt(double x) => standard.TailsAt(Coordinate(x));

    public double LogDensity(double x) => standard.LogDensity(Coordinate(x)) - Portable.Log(x);

    public double Invert(LogTails tails) => double.IsNormal(shape * scale)
        ? LogMath.ScaledExp(shape * scale, standard.Invert(tails))
        : LogMath.ScaledExp(scale, standard.Invert(tails) + Portable.Log(shape));

    private double Coordinate(double x) =>
        double.IsNormal(shape * scale) ? LogMath.Ratio(x, shape * scale) : LogMath.Ratio(x, scale) - Portable.Log(shape);
}

/// <summary>The beta law, as a change of coordinate.</summary>
internal sealed class BetaLaw(double alpha, double beta) : IContinuousLaw
{
    private readonly LogitBetaLaw standard = new(alpha, beta);

    public Window Support => new(0, 1);

    public LogTails TailsAt(double x) => standard.TailsAt(LogMath.Ratio(x, 1 - x));

    public double LogDensity(double x) => standard.LogDensity(LogMath.Ratio(x, 1 - x)) - Portable.Log(x * (1 - x));

    public double Invert(LogTails tails) => LogitBetaLaw.Logistic(standard.Invert(tails));
}

/// <summary>Student's law. For a standard T, log(T² / df) is the logit of a beta with shapes 1/2 and df/2.</summary>
internal sealed class StudentLaw(double df, double location, double scale) : IContinuousLaw
{
    private readonly LogitBetaLaw size = new(0.5, df / 2);
    private readonly double rootDf = Math.Sqrt(df);

    public Window Support => Window.Everything;

    public LogTails TailsAt(double x)
    {
        var tails = LogTails.FromUpper(size.TailsAt(Coordinate(x)).Upper + LogMath.LogHalf);
        return x < location ? tails.Mirrored : tails;
    }

    public double LogDensity(double x) => -(df + 1) / 2 * LogMath.Add(0, Coordinate(x));

    public double Invert(LogTails tails)
    {
        var bothTails = Math.Min(tails.Lower, tails.Upper) - LogMath.LogHalf;
        if (bothTails >= 0)
        {
            return location;
        }

        var distance = LogMath.ScaledExp(scale, (size.Invert(LogTails.FromUpper(bothTails)) / 2) + Portable.Log(rootDf));
        return tails.InLowerHalf ? location - distance : location + distance;
    }

    private double Coordinate(double x) => 2 * (LogMath.Ratio(Math.Abs(x - location), scale) - Portable.Log(rootDf));
}
