using System.Text.Json.Serialization;

namespace Sastro.Core.Aims;

internal enum StatisticKind
{
    Mean,

    /// <summary>The mean of a column of ones and zeros.</summary>
    Prob,
    Sd,
    Variance,
    Quantile,

    /// <summary>The mean of the largest 1 − p share.</summary>
    Cvar,
}

/// <summary>A statistic of one column. A column is what stands inside a statistic, and each call gives it one value.</summary>
/// <param name="Kind">Which statistic.</param>
/// <param name="Column">Statistics of the same formula share a column.</param>
/// <param name="Level">The p of a quantile or a CVaR.</param>
/// <param name="Text">As the user wrote it.</param>
internal sealed record Statistic(StatisticKind Kind, int Column, double Level = 0, string? Text = null)
{
    /// <summary>Whether it depends on the order of the values, which sums cannot tell.</summary>
    [JsonIgnore]
    public bool IsRanked => Kind is StatisticKind.Quantile or StatisticKind.Cvar;
}

/// <summary>One entry of a calibration.</summary>
/// <param name="Output">What is fitted.</param>
/// <param name="Observed">What its mean should be; NaN where nothing was observed.</param>
/// <param name="Statistics">The number of each mean; −1 where nothing was observed.</param>
internal sealed record FitTarget(string Output, double[] Observed, int[] Statistics);

/// <summary>What is to be made best: a formula over the variables and some statistics.</summary>
/// <param name="Statistics">At least one.</param>
/// <param name="Formula">In the user's units and sign.</param>
/// <param name="Text">As the user wrote it. Null for the short form, whose aim is the mean of the one output.</param>
internal sealed record Aim(Statistic[] Statistics, Expression Formula, string? Text = null)
{
    public const double DefaultConfidence = 0.9;

    public static Aim MeanValue { get; } = new([new(StatisticKind.Mean, 0)], Expression.FirstStatistic);

    /// <summary>Null unless the formula is a calibration's sum of squares.</summary>
    public FitTarget[]? Fit { get; init; }

    /// <summary>In the user's order. Their statistics stand among the aim's.</summary>
    public Constraint[] Constraints { get; init; } = [];

    /// <summary>The probability with which the answer truly meets the random constraints.</summary>
    public double Confidence { get; init; } = DefaultConfidence;

    [JsonIgnore]
    public bool HasRandomConstraints => Constraints.Any(constraint => constraint.IsRandom);

    [JsonIgnore]
    public bool IsOneMean => Statistics is [{ Kind: StatisticKind.Mean }] && Formula.Terms.Length == 1 && !HasRandomConstraints;

    [JsonIgnore]
    public bool HasOnlyMeans => Statistics.All(statistic => statistic.Kind == StatisticKind.Mean);

    public int Columns() => Statistics.Max(statistic => statistic.Column) + 1;

    public int[] RankedColumns() =>
        [.. Statistics.Where(statistic => statistic.IsRanked).Select(statistic => statistic.Column).Distinct().Order()];
}
