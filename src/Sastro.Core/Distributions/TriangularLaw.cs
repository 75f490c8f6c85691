namespace Sastro.Core.Distributions;

/// <summary>A density that rises in a straight line from min to mode, and falls in one to max.</summary>
internal sealed class TriangularLaw(double min, double mode, double max) : IContinuousLaw
{
    // The shares of the width, and so of the probability, on each side of the mode.
    private readonly double rising = (mode - min) / (max - min);
    private readonly double falling = (max - mode) / (max - min);

    public Window Support => new(min, max);

    private double Width => max - min;

    public LogTails TailsAt(double x)
    {
        var lower = LogTail((x - min) / Width, rising, falling);
        return lower <= LogMath.LogHalf
            ? LogTails.FromLower(lower)
            : LogTails.FromUpper(LogTail((max - x) / Width, falling, rising));
    }

    public double LogDensity(double x) =>
        Portable.Log(x < mode ? (x - min) / (mode - min) : x > mode ? (max - x) / (max - mode) : 1);

    public double Invert(LogTails tails) => tails.InLowerHalf
        ? min + (Width * Distance(tails.Lower, rising, falling))
        : max - (Width * Distance(tails.Upper, falling, rising));

    /// <summary>The log probability within a distance of one end, on a triangle of width 1.</summary>
    private static double LogTail(double distance, double nearSide, double farSide)
    {
        var pastMode = distance - nearSide;
        return pastMode <= 0 || farSide == 0
            ? (2 * Portable.Log(distance)) - Portable.Log(nearSide)
            : Portable.Log(nearSide + (pastMode * (2 - (pastMode / farSide))));
    }

    private static double Distance(double logTail, double nearSide, double farSide)
    {
        var pastMode = Portable.Exp(logTail) - nearSide;
        return pastMode <= 0
            ? Portable.Exp(logTail / 2) * Math.Sqrt(nearSide)
            : nearSide + (pastMode / (1 + Math.Sqrt(1 - (pastMode / farSide))));
    }
}
