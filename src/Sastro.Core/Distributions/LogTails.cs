namespace Sastro.Core.Distributions;

/// <summary>
/// The logarithms of the probabilities below and above a point. Holding both, as logarithms, keeps a far tail from
/// rounding to 1 or underflowing to 0.
/// </summary>
internal readonly record struct LogTails(double Lower, double Upper)
{
    public static LogTails Start => new(double.NegativeInfinity, 0);

    public static LogTails End => new(0, double.NegativeInfinity);

    public LogTails Mirrored => new(Upper, Lower);

    /// <summary>Whether the lower tail is the smaller one, and so the one known to more digits.</summary>
    public bool InLowerHalf => Lower <= Upper;

    /// <summary>The standard normal value with these tails.</summary>
    public double NormalScore =>
        InLowerHalf ? -StandardNormal.InverseLogSurvival(Lower) : StandardNormal.InverseLogSurvival(Upper);

    public static LogTails FromLower(double lower) => new(Math.Min(lower, 0), LogMath.Complement(lower));

    public static LogTails FromUpper(double upper) => FromLower(upper).Mirrored;

    public static LogTails FromProbability(double u) => new(Portable.Log(u), LogMath.Log1P(-u));

    /// <summary>The point that has a share <paramref name="u"/> of the probability between two others below it.</summary>
    public static LogTails Between(LogTails from, LogTails to, double u)
    {
        var share = FromProbability(u);
        if (from == Start && to == End)
        {
            return share;
        }

        var lower = LogMath.Add(from.Lower + share.Upper, to.Lower + share.Lower);
        return lower <= LogMath.LogHalf
            ? FromLower(lower)
            : FromUpper(LogMath.Add(from.Upper + share.Upper, to.Upper + share.Lower));
    }
}
