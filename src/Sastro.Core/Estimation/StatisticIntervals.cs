using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using static System.FormattableString;

namespace Sastro.Core.Estimation;

/// <summary>The 95% interval of each statistic alone, by the rule that suits it, and whether the sample can bear it.</summary>
internal static class StatisticIntervals
{
    /// <summary>Under so many draws beyond a CVaR's edge, its interval covers less than 93% on exponential noise.</summary>
    private const int LeastTailDraws = 20;

    /// <summary>Past this skewness of an estimate, a few draws make most of it, and many samples miss such draws.</summary>
    private const double MostSkewness = 0.5;

    /// <summary>
    /// Under so many draws, the interval of a spread falls short on a tail that is longer than an exponential one.
    /// </summary>
    private const int DrawsForLongTails = 20_000;

    public static FinalEstimate Of(Statistic statistic, int index, PooledSample sample, Influence influence)
    {
        double value = influence.Values[index];
        if (sample.IsExact)
        {
            double blur = statistic.IsRanked ? sample.Ranked(statistic.Column).Resolution(statistic.Level) : 0;
            return new(value, 0, sample.Calls - 1, sample.Calls) { Below = blur, Above = blur };
        }

        FinalEstimate plain = statistic.Kind is StatisticKind.Mean or StatisticKind.Prob
            ? FinalEstimate.Of(sample.Pieces.Select(piece => piece.Columns[statistic.Column]))
            : influence.Estimate(value, influence.Of(index));
        return statistic.Kind switch
        {
            StatisticKind.Prob => Wilson(plain),
            StatisticKind.Quantile => ByRanks(plain, statistic, sample.Ranked(statistic.Column)),
            StatisticKind.Cvar when (1 - statistic.Level) * sample.Calls < LeastTailDraws =>
                plain with { Doubt = FewInTail(statistic, sample.Calls) },
            _ => plain with { Doubt = DoubtOf(plain, statistic, sample) },
        };
    }

    private static string? DoubtOf(FinalEstimate estimate, Statistic statistic, PooledSample sample) =>
        statistic.Text is null ? null
        : Math.Abs(estimate.Skewness) > MostSkewness ? $"a few extreme draws make much of {statistic.Text}"
        : statistic.Kind is StatisticKind.Sd or StatisticKind.Variance
            && sample is { HasValues: true, Calls: < DrawsForLongTails }
            && sample.Values(statistic.Column) is var values && (HasLongTail(values) || HasLongTail([.. values.Select(y => -y)]))
            ? $"{statistic.Text} is taken of values with a long tail"
        : null;

    /// <summary>
    /// A sample that lacks its extremes looks harmless by its moments, but not by this: past the 90% point an exponential tail
    /// reaches as far, on average, as past the median, and a longer tail farther.
    /// </summary>
    private static bool HasLongTail(double[] values)
    {
        const double Farther = 1.15;
        var ranked = RankedValues.Of(values);
        return ranked.Cvar(0.9) - ranked.Quantile(0.9) > Farther * (ranked.Cvar(0.5) - ranked.Quantile(0.5));
    }

    private static string FewInTail(Statistic statistic, long calls) => Invariant(
        $"only about {Math.Min(statistic.Level, 1 - statistic.Level) * calls:G2} draws lie in the tail of {statistic.Text}");

    /// <summary>Wilson's interval, which has a width when no draw or every draw meets the condition.</summary>
    private static FinalEstimate Wilson(FinalEstimate plain)
    {
        double z = FinalEstimate.Quantile(double.PositiveInfinity);
        (double share, double added) = (plain.Mean, z * z / plain.Calls);
        double middle = (share + (added / 2)) / (1 + added);
        double reach = Math.Sqrt(added * ((share * (1 - share)) + (added / 4))) / (1 + added);
        return plain with
        {
            Below = Math.Clamp(share - middle + reach, 0, share),
            Above = Math.Clamp(middle + reach - share, 0, 1 - share)
        };
    }

    private static FinalEstimate ByRanks(FinalEstimate plain, Statistic statistic, RankedValues ranked)
    {
        (double low, double high) = Influence.RanksAround(statistic.Level, ranked.Count);
        return plain with
        {
            Below = Math.Max(0, plain.Mean - ranked.AtRank(low)),
            Above = Math.Max(0, ranked.AtRank(high) - plain.Mean),
            Doubt = low < 1 || high > ranked.Count ? FewInTail(statistic, ranked.Count) : null,
        };
    }
}
