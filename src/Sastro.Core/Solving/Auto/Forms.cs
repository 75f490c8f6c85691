using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The forms in which the search may model a random constraint, the best first. All are at most zero where it is met. A
/// probability is flat at 0 and 1, and bends sharply between. Its quantile form is nearly a plane, and so are its log-odds.
/// </summary>
internal sealed class Forms
{
    private readonly Statistic[] statistics;
    private readonly int[] quantiles;

    /// <summary>The statistics whose log-odds are modelled too. Those are numbered after the aim's own.</summary>
    private readonly List<int> shares = [];
    private readonly Expression[][] forms;

    public Forms(Aim aim)
    {
        statistics = aim.Statistics;
        quantiles = [.. aim.Constraints.Select(constraint => constraint.Quantile).OfType<int>()];
        forms = [.. aim.Constraints.Where(constraint => constraint.IsRandom).Select(constraint => (Expression[])
        [
            .. constraint.Quantile is { } quantile ? [new([new(Operation.Statistic, quantile)])] : (Expression[])[],
            .. LogOdds(constraint) is { } odds ? [odds] : (Expression[])[],
            constraint.Excess,
        ])];
    }

    public Expression Of(int constraint, int form) => forms[constraint][form];

    /// <summary>The first form, from the given one on, that suits what a sample has shown.</summary>
    public int Choose(int constraint, Observation seen, int first) =>
        Array.FindIndex(forms[constraint], first, form => !form.Statistics.Any(seen.Unfit.Contains)) is >= 0 and int found
            ? found
            : forms[constraint].Length - 1;

    public bool IsLogOdds(Expression form) => form.Statistics.Any(k => k >= statistics.Length);

    /// <summary>Whether a constraint counts events, which a few draws may never show.</summary>
    public bool CountsEvents(Observation seen) =>
        Enumerable.Range(statistics.Length, shares.Count).Any(k => !seen.Unfit.Contains(k));

    /// <summary>
    /// The aim's statistics, and then the log-odds. Half an event is added to each side, so that they are finite.
    /// </summary>
    public double[] Extended(double[] values, long size) => shares.Count == 0 ? values
        : [.. values, .. shares.Select(k => Logit(((Math.Clamp(values[k], 0, 1) * size) + 0.5) / (size + 1)))];

    /// <summary>The same for a part of a sample, to first order, since a part may be too small to hold an event.</summary>
    public double[] Extended(double[] part, double[] whole, long size) =>
        shares.Count == 0 ? part : [.. part, .. shares.Select((k, i) =>
    {
        double share = ((Math.Clamp(whole[k], 0, 1) * size) + 0.5) / (size + 1);
        return whole[statistics.Length + i] + ((part[k] - whole[k]) / (share * (1 - share)));
    })];

    /// <summary>
    /// The quantiles that fall among equal or whole values, and the log-odds of means that are not of zeros and ones.
    /// </summary>
    public int[] Unfit(PooledSample sample) =>
    [
        .. quantiles.Where(k => sample.Calls > 1 && IsTied(sample.Ranked(statistics[k].Column), statistics[k].Level)),
        .. shares.Index().Where(each => sample.Summary(statistics[each.Item].Column) is var column
            && !(Math.Abs((column.Spread * column.Spread) - (column.Mean * (1 - column.Mean))) < 1e-9))
                .Select(each => statistics.Length + each.Index),
    ];

    private static double Logit(double share) => Portable.Log(share / (1 - share));

    private static bool IsTied(RankedValues ranked, double level)
    {
        double rank = Math.Clamp(Math.Floor(level * ranked.Count), 1, ranked.Count - 1);
        double gap = ranked.AtRank(rank + 1) - ranked.AtRank(rank);
        return gap == 0 || (gap > 0.5 && double.IsInteger(Math.Round(gap, 9)));
    }

    /// <summary>Null unless it compares one mean or probability with a number between 0 and 1.</summary>
    private Expression? LogOdds(Constraint constraint)
    {
        bool isPlain = constraint.Right.Statistics.Length == 0;
        if (((isPlain ? constraint.Left : constraint.Right).Terms, (isPlain ? constraint.Right : constraint.Left).Terms)
                is not ([{ Operation: Operation.Statistic } share], [{ Operation: Operation.Constant, Value: > 0 and < 1 } limit])
            || statistics[share.First].Kind is not (StatisticKind.Mean or StatisticKind.Prob))
        {
            return null;
        }

        shares.Add(share.First);
        ExpressionBuilder builder = new();
        (int odds, int most) = (builder.Statistic(statistics.Length + shares.Count - 1), builder.Constant(Logit(limit.Value)));
        return builder.Build(constraint.Relation == Relation.AtMost == isPlain
            ? builder.Apply(Operation.Subtract, odds, most)
            : builder.Apply(Operation.Subtract, most, odds));
    }
}
