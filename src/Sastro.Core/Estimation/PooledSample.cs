using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Estimation;

/// <summary>One or more samples at one point, taken together, and the statistics of an aim on them.</summary>
internal sealed class PooledSample(IReadOnlyList<SampleOutcome> pieces)
{
    private readonly Dictionary<int, RankedValues> ranked = [];

    public IReadOnlyList<SampleOutcome> Pieces => pieces;

    public bool HasValues => pieces.All(piece => piece.Values is not null);

    public bool IsExact => pieces is [{ Statistics.IsExact: true }];

    public long Calls => pieces.Sum(piece => piece.Statistics.Calls);

    public double[] Measure(IEnumerable<Statistic> statistics) => [.. statistics.Select(Measure)];

    public double Measure(Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Sd => Deviation(statistic.Column),
        StatisticKind.Variance => Portable.Pow(Deviation(statistic.Column), 2),
        StatisticKind.Quantile => Ranked(statistic.Column).Quantile(statistic.Level),
        StatisticKind.Cvar => Ranked(statistic.Column).Cvar(statistic.Level),
        _ => Summary(statistic.Column).Mean,
    };

    public SampleStatistics Summary(int column) =>
        pieces.Aggregate(default(SampleStatistics), (sum, piece) => sum.Merge(piece.Columns[column]));

    /// <summary>A column's values in the order of the calls. Only for pieces that have kept them.</summary>
    public double[] Values(int column) => [.. pieces.SelectMany(piece => piece.ValuesOf(column).ToArray())];

    public RankedValues Ranked(int column)
    {
        if (!ranked.TryGetValue(column, out RankedValues? values))
        {
            ranked[column] = values = HasValues ? RankedValues.Of(Values(column)) : Merged(column).Ranked();
        }

        return values;
    }

    /// <summary>Bessel's correction is for independent draws. Evenly spread ones know their mean all but exactly.</summary>
    private double Deviation(int column) =>
        pieces[0].Design.Kind == SamplerKind.Plain ? Summary(column).PlainDeviation : Summary(column).Spread;

    private Histogram Merged(int column)
    {
        Histogram all = new();
        foreach (SampleOutcome piece in pieces)
        {
            all.Add(piece.Histograms?[column] ?? Histogram.Of(piece.ValuesOf(column)));
        }

        return all;
    }
}
