using MathNet.Numerics.Distributions;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>An estimate on draws that played no part in choosing the point, so that no luck of the search is in it.</summary>
internal sealed record FinalEstimate(double Mean, double StandardError, double DegreesOfFreedom, long Calls)
{
    public static FinalEstimate Of(SampleStatistics sample) =>
        new(sample.Mean, sample.StandardError, sample.DegreesOfFreedom, sample.Calls);

    /// <summary>A grid sample of at most <paramref name="calls"/> calls that leaves as few of them over as it can.</summary>
    public static SampleDesign Design(long calls, int dimensions, int leastPerStratum, long firstDraw)
    {
        SampleDesign best = default;
        for (int perStratum = leastPerStratum; dimensions > 0 && perStratum <= 4 * leastPerStratum && best.Calls < calls - (calls / 1000); perStratum++)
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
        return new(Mean + ((other.Mean - Mean) * share), error, freedom, Calls + other.Calls);
    }

    public Estimate WithInterval()
    {
        double quantile = DegreesOfFreedom > 1e5 ? Normal.InvCDF(0, 1, 0.975) : StudentT.InvCDF(0, 1, Math.Max(1, DegreesOfFreedom), 0.975);
        double halfWidth = quantile * StandardError;
        return new(Mean, Math.Max(Mean - halfWidth, -double.MaxValue), Math.Min(Mean + halfWidth, double.MaxValue), Calls, StandardError);
    }
}
