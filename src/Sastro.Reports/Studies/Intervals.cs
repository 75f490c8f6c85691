using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Sastro.Reports.Studies;

/// <summary>What a few independent repeats say of their mean and median.</summary>
internal static class Intervals
{
    /// <summary>With Student's 95% interval.</summary>
    public static Statistic? Mean(double[] values)
    {
        if (values.Length < 2)
        {
            return values.Length == 0 ? null : new(values[0], null, null);
        }

        double mean = Average(values);
        double deviation =
            values.Aggregate(0.0, (norm, value) => double.Hypot(norm, value - mean)) / Math.Sqrt(values.Length - 1);
        double halfWidth = StudentT.InvCDF(0, 1, values.Length - 1, 0.975) * (deviation / Math.Sqrt(values.Length));
        return new(mean, Finite(mean - halfWidth), Finite(mean + halfWidth));
    }

    /// <summary>
    /// With the 95% interval between two order statistics, which holds for any distribution and needs six values.
    /// </summary>
    /// <param name="values">Infinity ranks last. There is no median if that is where it falls.</param>
    public static Statistic? Median(double[] values)
    {
        double[] sorted = [.. values.Order()];
        int outside = 0;
        while (Binomial.CDF(0.5, sorted.Length, outside) <= 0.025)
        {
            outside++;
        }

        return Finite((sorted[(sorted.Length - 1) / 2] / 2) + (sorted[sorted.Length / 2] / 2)) is not { } median ? null
            : outside == 0 ? new(median, null, null)
            : new(median, Finite(sorted[outside - 1]), Finite(sorted[^outside]));
    }

    /// <summary>Equal values give that value to the bit, and large ones do not overflow.</summary>
    public static double Average(double[] values) => values[0] + values.Sum(value => (value - values[0]) / values.Length);

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}

/// <summary>
/// The 80% bootstrap band of a mean. Unlike Student's it stays within the values, so that a gap's band fits a log axis. Its
/// percentiles are moved outwards by Student's factor, since the plain ones are too narrow for a few repeats.
/// </summary>
internal sealed class BootstrapBand
{
    private const int Resamples = 400;
    private readonly int[] picks;
    private readonly int outside;
    private readonly double[] means = new double[Resamples];

    public BootstrapBand(int count)
    {
        // A fixed seed: the same runs always give the same page.
        Xoshiro256StarStar random = new(seed: 1, threadSafe: false);
        picks = [.. Enumerable.Range(0, Resamples * count).Select(_ => random.Next(count))];
        double reach = count < 2 ? 0 : Math.Sqrt(count / (count - 1.0)) * StudentT.InvCDF(0, 1, count - 1, 0.9);
        outside = (int)(Resamples * Normal.CDF(0, 1, -reach));
    }

    public CurvePoint At(long calls, double[] values)
    {
        // Measured from the least value, so that one huge value cannot round the others away.
        double least = values.Min();
        double[] shares = [.. values.Select(value => (value - least) / values.Length)];
        for (int resample = 0; resample < Resamples; resample++)
        {
            double sum = 0;
            foreach (int pick in picks.AsSpan(resample * values.Length, values.Length))
            {
                sum += shares[pick];
            }

            means[resample] = least + sum;
        }

        Array.Sort(means);
        return new(calls, Intervals.Average(values), means[outside], means[^(outside + 1)]);
    }
}
