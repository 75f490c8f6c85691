using System.Text.Json.Serialization;

namespace Sastro.Core.Evaluation;

/// <summary>
/// Mergeable statistics of equally likely strata. They hold roots, never squares, so values near 1e300 or 1e-300
/// neither overflow nor vanish.
/// </summary>
/// <param name="Calls">n.</param>
/// <param name="Groups">ℓ; equal to n for plain draws.</param>
/// <param name="Mean">The mean of the stratum means.</param>
/// <param name="Spread">The root mean square distance of the values from the mean, strata ignored.</param>
/// <param name="Within">s: the root of the mean stratum variance.</param>
/// <param name="WithinQuartic">The fourth root of the mean squared stratum variance.</param>
/// <param name="Skewness">The mean third moment within strata over s³; for plain draws, the skewness of the values.</param>
internal readonly record struct SampleStatistics(
    long Calls, long Groups, double Mean, double Spread, double Within, double WithinQuartic, double Skewness = 0)
{
    /// <summary>Beyond this a difference of two values overflows, so such a call fails as an infinite one does.</summary>
    public const double LargestValue = 1e307;

    /// <summary>These are of a whole census, so the mean has no error. Merging gives statistics that are not.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsExact { get; init; }

    /// <summary>The standard deviation that plain sampling would meet.</summary>
    [JsonIgnore]
    public double PlainDeviation => Calls < 2 ? 0 : Spread * Math.Sqrt(Calls / (Calls - 1.0));

    /// <summary>The s of the sampling rule.</summary>
    [JsonIgnore]
    public double Deviation => IsExact ? 0 : Groups == Calls ? PlainDeviation : Within;

    [JsonIgnore]
    public double StandardError => Deviation / Math.Sqrt(Calls);

    /// <summary>Satterthwaite's degrees of freedom: few when a few strata hold most of the variance, as tails do.</summary>
    [JsonIgnore]
    public double DegreesOfFreedom => Groups == Calls || Within == 0
        ? Math.Max(1, Calls - 1)
        : (Calls - Groups) * Math.Min(1, Portable.Pow(Within / WithinQuartic, 4));

    public static bool IsUsable(double value) => Math.Abs(value) <= LargestValue;

    public SampleStatistics Merge(SampleStatistics next)
    {
        if (Calls == 0 || next.Calls == 0)
        {
            return Calls == 0 ? next : this;
        }

        long calls = Calls + next.Calls;
        double share = (double)next.Calls / calls;
        double shift = next.Mean - Mean;
        SampleStatistics merged = new(
            calls,
            Groups + next.Groups,
            Mean + (shift * share),
            double.Hypot(RootMeanSquare(Spread, next.Spread, share), shift * Math.Sqrt(share * (1 - share))),
            RootMeanSquare(Within, next.Within, share),
            RootMeanFourth(WithinQuartic, next.WithinQuartic, share));
        return merged with { Skewness = MergedSkewness(next, merged, share) };
    }

    private double MergedSkewness(SampleStatistics next, SampleStatistics merged, double share)
    {
        // Strata keep their own means, so only plain draws feel the shift between the two samples.
        (double a, double b, double shift, double unit) = merged.Groups == merged.Calls
            ? (Spread, next.Spread, next.Mean - Mean, merged.Spread)
            : (Within, next.Within, 0, merged.Within);
        if (unit == 0)
        {
            return 0;
        }

        (a, b, shift) = (a / unit, b / unit, shift / unit);
        double between = share * (1 - share) * shift * (((1 - (2 * share)) * shift * shift) + (3 * ((b * b) - (a * a))));
        return ((1 - share) * Skewness * a * a * a) + (share * next.Skewness * b * b * b) + between;
    }

    private static double RootMeanSquare(double a, double b, double shareOfB) =>
        double.Hypot(a * Math.Sqrt(1 - shareOfB), b * Math.Sqrt(shareOfB));

    private static double RootMeanFourth(double a, double b, double shareOfB)
    {
        double largest = Math.Max(a, b);
        if (largest == 0)
        {
            return 0;
        }

        (a, b) = (a / largest, b / largest);
        return largest * Math.Sqrt(RootMeanSquare(a * a, b * b, shareOfB));
    }
}
