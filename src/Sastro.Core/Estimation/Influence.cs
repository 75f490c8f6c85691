using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Estimation;

/// <summary>
/// How much each unit of a sample moves each statistic. To first order a statistic's error is the mean of its influences, so
/// any formula of statistics gets an interval as one mean does. A unit is a draw if the values were kept. Otherwise it is a
/// whole piece, whose influence comes from leaving it out (the jackknife).
/// </summary>
internal sealed class Influence(IReadOnlyList<Statistic> statistics, PooledSample sample)
{
    private readonly Lazy<double[][]> withoutPiece = new(() =>
        [.. sample.Pieces.Select(
            (_, left) => new PooledSample([.. sample.Pieces.Where((_, i) => i != left)]).Measure(statistics))]);

    public double[] Values { get; } = sample.Measure(statistics);

    /// <summary>The ranks of the distribution-free 95% interval for a quantile. They may lie outside the sample.</summary>
    public static (double Low, double High) RanksAround(double level, long count)
    {
        // The binomial's skewness moves both ends the same way.
        double z = FinalEstimate.Quantile(double.PositiveInfinity);
        double middle = (level * count) + 0.5 + ((1 - (2 * level)) * ((z * z) - 1) / 6);
        double reach = z * Math.Sqrt(count * level * (1 - level));
        return (middle - reach, middle + reach);
    }

    /// <summary>By unit.</summary>
    public double[] Of(int index)
    {
        (Statistic statistic, double value) = (statistics[index], Values[index]);
        if (!sample.HasValues)
        {
            return [.. sample.Pieces.Select((piece, i) => (value - withoutPiece.Value[i][index]) * ((1 / ShareOf(piece)) - 1))];
        }

        (double mean, double level) = (sample.Summary(statistic.Column).Mean, statistic.Level);
        double edge = statistic.IsRanked ? sample.Ranked(statistic.Column).Quantile(level) : 0;
        double sparsity = statistic.Kind == StatisticKind.Quantile ? Sparsity(statistic) : 0;
        Func<double, double> influence = statistic.Kind switch
        {
            StatisticKind.Variance => y => ((y - mean) * (y - mean)) - value,
            StatisticKind.Sd => y => value == 0 ? 0 : (((y - mean) / value * (y - mean)) - value) / 2,
            StatisticKind.Quantile => y => sparsity * (y <= edge ? level - 1 : level),
            StatisticKind.Cvar => y => edge + (Math.Max(y - edge, 0) / (1 - level)) - value,
            _ => y => y - mean,
        };
        return [.. sample.Values(statistic.Column).Select(y => double.IsNaN(y) ? y : influence(y))];
    }

    /// <summary>The estimate of a value whose units have these influences.</summary>
    public FinalEstimate Estimate(double value, double[] influences)
    {
        if (sample.HasValues)
        {
            List<SampleStatistics> pieces = [];
            int start = 0;
            foreach (SampleDesign design in sample.Pieces.Select(piece => piece.Design with { Width = 1 }))
            {
                Span<double> own = influences.AsSpan(start, (int)design.Calls);
                pieces.Add(own.Contains(double.NaN) ? PageReducer.ReducePresent(own) : PageReducer.ReduceSample(design, own));
                start += (int)design.Calls;
            }

            return FinalEstimate.Of(pieces) with { Mean = value };
        }

        double[] shares = [.. sample.Pieces.Select(ShareOf)];
        double units = 1 / shares.Sum(share => share * share);
        double root = influences.Zip(shares, (influence, share) => influence * share).Aggregate(0.0, double.Hypot);
        return new(value, root * Math.Sqrt(units / (units - 1)), units - 1, sample.Calls);
    }

    private double ShareOf(SampleOutcome piece) => (double)piece.Statistics.Calls / sample.Calls;

    /// <summary>One over the density at a quantile.</summary>
    private double Sparsity(Statistic quantile)
    {
        RankedValues ranked = sample.Ranked(quantile.Column);
        (double low, double high) = RanksAround(quantile.Level, ranked.Count);
        (low, high) = (Math.Clamp(low, 1, ranked.Count), Math.Clamp(high, 1, ranked.Count));
        return high > low ? (ranked.AtRank(high) - ranked.AtRank(low)) / (high - low) * ranked.Count : 0;
    }
}
