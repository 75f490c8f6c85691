using MathNet.Numerics.Distributions;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Estimation;

/// <summary>An estimate on draws that played no part in choosing the point, so that no luck of the search is in it.</summary>
/// <remarks>The skewness is that of the mean, not of one draw.</remarks>
internal sealed record FinalEstimate(double Mean, double StandardError, double DegreesOfFreedom, long Calls, double Skewness = 0)
{
    /// <summary>How far the interval reaches under and over the mean, where a statistic has a rule of its own.</summary>
    public double? Below { get; init; }

    public double? Above { get; init; }

    /// <summary>Why the interval may cover less often than it says.</summary>
    public string? Doubt { get; init; }

    /// <summary>Student's quantile for a 95% interval.</summary>
    public static double Quantile(double freedom) =>
        freedom > 1e5 ? Normal.InvCDF(0, 1, 0.975) : StudentT.InvCDF(0, 1, Math.Max(1, freedom), 0.975);

    public static FinalEstimate Of(IEnumerable<SampleStatistics> samples) =>
        samples.Where(sample => sample.Calls > 0).Select(Of).DefaultIfEmpty(new(0, double.PositiveInfinity, 1, 0))
            .Aggregate((pooled, next) => pooled.Pool(next));

    public static FinalEstimate Of(SampleStatistics sample)
    {
        // Strata that differ, though no two draws within one do, hide a jump whose place is known only to a few draws.
        // The jump is at most Spread·√ℓ high, and the interval allows for three draws on its wrong side.
        bool hidesJump = !sample.IsExact && sample.Deviation < 1e-14 * sample.Spread;
        return hidesJump
            ? new(sample.Mean, sample.Spread * (1.5 * Math.Sqrt(sample.Groups) / sample.Calls), sample.Calls - 1, sample.Calls)
            : new(sample.Mean, sample.StandardError, sample.DegreesOfFreedom, sample.Calls,
                sample.Skewness / Math.Sqrt(sample.Calls));
    }

    /// <summary>A grid sample of at most <paramref name="calls"/> calls that leaves as few of them over as it can.</summary>
    public static SampleDesign Design(long calls, int dimensions, int leastPerStratum, long firstDraw)
    {
        SampleDesign best = default;
        int mostPerStratum = dimensions > 0 ? 4 * leastPerStratum : 0;
        for (int perStratum = leastPerStratum; perStratum <= mostPerStratum && best.Calls < calls - (calls / 1000); perStratum++)
        {
            long cells = calls / perStratum < 2 ? 0 : GridShape.Cells(calls / perStratum, dimensions);
            if (cells * perStratum > best.Calls)
            {
                best = new(SamplerKind.Grid, firstDraw, firstDraw, cells, perStratum);
            }
        }

        return best.Calls > 0 ? best : new(SamplerKind.Plain, firstDraw, firstDraw, calls, 1);
    }

    /// <summary>Pools two independent estimates by their calls.</summary>
    public FinalEstimate Pool(FinalEstimate other)
    {
        double share = (double)other.Calls / (Calls + other.Calls);
        (double a, double b) = (StandardError * (1 - share), other.StandardError * share);
        double error = double.Hypot(a, b);
        double freedom = error == 0
            ? DegreesOfFreedom
            : 1 / ((Portable.Pow(a / error, 4) / DegreesOfFreedom) + (Portable.Pow(b / error, 4) / other.DegreesOfFreedom));
        double skewness =
            error == 0 ? 0 : (Skewness * Portable.Pow(a / error, 3)) + (other.Skewness * Portable.Pow(b / error, 3));
        bool hasRule = Below is not null || other.Below is not null;
        return new(Mean + ((other.Mean - Mean) * share), error, freedom, Calls + other.Calls, skewness)
        {
            Below = hasRule ? double.Hypot(Reach().Below * (1 - share), other.Reach().Below * share) : null,
            Above = hasRule ? double.Hypot(Reach().Above * (1 - share), other.Reach().Above * share) : null,
            Doubt = Doubt ?? other.Doubt,
        };
    }

    /// <summary>The distances from the mean to the ends of the interval.</summary>
    public (double Below, double Above) Reach()
    {
        if (this is { Below: { } below, Above: { } above })
        {
            return (below, above);
        }

        // A sample that misses a long tail has both its mean and its error too small, and an outer stratum holds such a
        // tail at any n. The Cornish–Fisher term for a studentized mean lengthens that side; the other is left as it is.
        double quantile = Quantile(DegreesOfFreedom);
        double stretch = Skewness * ((2 * quantile * quantile) + 1) / 6;
        return ((quantile + Math.Max(0, -stretch)) * StandardError, (quantile + Math.Max(0, stretch)) * StandardError);
    }

    public Estimate WithInterval()
    {
        (double below, double above) = Reach();
        return new(Mean, Math.Max(Mean - below, -double.MaxValue), Math.Min(Mean + above, double.MaxValue), Calls, StandardError);
    }
}
