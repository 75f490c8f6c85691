using MathNet.Numerics.Distributions;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>An estimate on draws that played no part in choosing the point, so that no luck of the search is in it.</summary>
/// <remarks>The skewness is that of the mean, not of one draw.</remarks>
internal sealed record FinalEstimate(double Mean, double StandardError, double DegreesOfFreedom, long Calls, double Skewness = 0)
{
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
            : 1 / ((Math.Pow(a / error, 4) / DegreesOfFreedom) + (Math.Pow(b / error, 4) / other.DegreesOfFreedom));
        double skewness = error == 0 ? 0 : (Skewness * Math.Pow(a / error, 3)) + (other.Skewness * Math.Pow(b / error, 3));
        return new(Mean + ((other.Mean - Mean) * share), error, freedom, Calls + other.Calls, skewness);
    }

    public Estimate WithInterval()
    {
        double quantile = DegreesOfFreedom > 1e5
            ? Normal.InvCDF(0, 1, 0.975)
            : StudentT.InvCDF(0, 1, Math.Max(1, DegreesOfFreedom), 0.975);

        // A sample that misses a long tail has both its mean and its error too small, and an outer stratum holds such a
        // tail at any n. The Cornish–Fisher term for a studentized mean lengthens that side; the other is left as it is.
        double stretch = Skewness * ((2 * quantile * quantile) + 1) / 6;
        double low = Mean - ((quantile + Math.Max(0, -stretch)) * StandardError);
        double high = Mean + ((quantile + Math.Max(0, stretch)) * StandardError);
        return new(Mean, Math.Max(low, -double.MaxValue), Math.Min(high, double.MaxValue), Calls, StandardError);
    }
}
