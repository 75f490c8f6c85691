namespace Sastro.Core.Distributions;

/// <summary>Poisson counts, found by search from a close guess.</summary>
internal sealed class PoissonDistribution : Distribution
{
    /// <summary>The largest mean and lower bound. Counts near them are still exact in a double.</summary>
    public const double Largest = 1e15;

    // Adding up probabilities from zero is quickest for small means, but its rounding would show in the far upper tail.
    private const double LargestSummedMean = 200;
    private const double LargestSummedDraw = 0.9999;

    private readonly double mean;
    private readonly Window counts;
    private readonly LogTails from;
    private readonly LogTails to;
    private readonly double chanceOfZero;
    private readonly double below;
    private readonly double through;

    private PoissonDistribution(double mean, Window counts)
    {
        (this.mean, this.counts) = (mean, counts);
        from = counts.Low == 0 ? LogTails.Start : TailsAfter(counts.Low - 1);
        to = counts.High >= 2 * Largest ? LogTails.End : TailsAfter(counts.High);
        (chanceOfZero, below, through) = (Portable.Exp(-mean), Portable.Exp(from.Lower), Portable.Exp(to.Lower));
    }

    /// <summary>Null when the truncation leaves no count.</summary>
    public static Distribution? Create(double mean, Window truncation)
    {
        if (mean == 0)
        {
            return PointMass.Create(0, truncation);
        }

        var counts = new Window(Math.Ceiling(truncation.Low), Math.Floor(truncation.High)).Intersect(new(0, 2 * Largest));
        return counts.Low <= counts.High ? new PoissonDistribution(mean, counts) : null;
    }

    public override double Quantile(double u)
    {
        u = Interior(u);
        var probability = below + (u * (through - below));
        return mean <= LargestSummedMean && probability <= LargestSummedDraw
            ? counts.Clamp(Sum(probability))
            : Search(LogTails.Between(from, to, u));
    }

    private int Sum(double probability)
    {
        var count = 0;
        for (double term = chanceOfZero, total = term; total < probability; total += term)
        {
            term *= mean / ++count;
        }

        return count;
    }

    private double Search(LogTails target)
    {
        // The Cornish-Fisher guess is nearly always the answer; doubling strides and then halving cover the rest.
        var score = target.NormalScore;
        var probe = Math.Round(mean + (Math.Sqrt(mean) * score) + (((score * score) - 1) / 6));
        var (first, last) = counts;
        for (var stride = 1.0; first < last; stride *= 2)
        {
            probe = Math.Clamp(probe, first, last - 1);
            var tails = TailsAfter(probe);
            if (target.InLowerHalf ? tails.Lower >= target.Lower : tails.Upper <= target.Upper)
            {
                last = probe;
                probe = Math.Max(probe - stride, Math.Floor((first + last) / 2));
            }
            else
            {
                first = probe + 1;
                probe = Math.Min(probe + stride, Math.Floor((first + last) / 2));
            }

            if (double.IsNaN(probe))
            {
                return probe;
            }
        }

        return first;
    }

    /// <summary>There are at most k arrivals when arrival k + 1, whose time is a gamma, comes late.</summary>
    private LogTails TailsAfter(double count) => new LogGammaLaw(count + 1).TailsAt(LogMath.Ratio(mean, count + 1)).Mirrored;
}
