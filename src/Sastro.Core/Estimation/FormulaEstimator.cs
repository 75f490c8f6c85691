using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Estimation;

/// <summary>Estimates formulas of statistics at one point, each with an interval for the whole of it.</summary>
internal sealed class FormulaEstimator
{
    private readonly double[] point;
    private readonly PooledSample sample;
    private readonly Influence influence;

    public FormulaEstimator(Statistic[] statistics, double[] point, IReadOnlyList<SampleOutcome> pieces)
    {
        (this.point, sample) = (point, new(pieces));
        influence = new(statistics, sample);
        Statistics = [.. statistics.Select((statistic, index) => StatisticIntervals.Of(statistic, index, sample, influence))];
    }

    public FinalEstimate[] Statistics { get; }

    /// <summary>Null if the formula has no finite value at these statistics.</summary>
    public FinalEstimate? Estimate(Expression formula)
    {
        double value = formula.Evaluate(point, influence.Values);
        FinalEstimate? estimate = !double.IsFinite(value) ? null : formula.Statistics switch
        {
            [] => new(value, 0, sample.Calls - 1, sample.Calls),
            [int only] when formula.Terms.Length == 1 => Statistics[only],
            [int only] => Through(formula, only, value),
            _ => Jointly(value, Linearize(formula)),
        };
        return estimate is null || !double.IsFinite(estimate.StandardError) ? null
            : estimate with
            {
                Doubt = formula.Statistics.Select(k => Statistics[k].Doubt).FirstOrDefault(doubt => doubt is not null),
            };
    }

    /// <summary>
    /// The formula here less its value at another point, times a sign. Draw i of both samples is a pair, unless one is exact.
    /// </summary>
    public FinalEstimate? Difference(Expression formula, FormulaEstimator other, double sign)
    {
        if (Estimate(formula) is not { } here || other.Estimate(formula) is not { } there)
        {
            return null;
        }

        double value = (sign * (here.Mean - there.Mean)) + 0.0;
        if (other.sample.IsExact)
        {
            (double below, double above) = here.Reach();
            return here with { Mean = value, Below = sign > 0 ? below : above, Above = sign > 0 ? above : below };
        }

        (Linearized mine, Linearized theirs) = (Linearize(formula), other.Linearize(formula));
        double[] influences = [.. mine.Influences.Zip(theirs.Influences, (a, b) => sign * (a - b))];
        double unseen = double.Hypot(Math.Max(mine.Below, mine.Above), Math.Max(theirs.Below, theirs.Above));
        FinalEstimate gain = Jointly(value, new(influences, sign * (mine.Bias - theirs.Bias), unseen, unseen));
        return double.IsFinite(gain.Mean) && double.IsFinite(gain.StandardError) ? gain : null;
    }

    /// <summary>What moving one statistic does to the formula; nothing where that has no value.</summary>
    private static double Change(Sensitivity formula, int index, double shift) =>
        formula.Change(index, shift) is var change && double.IsFinite(change) ? change : 0;

    private FinalEstimate Jointly(double value, Linearized formula)
    {
        FinalEstimate plain = sample.IsExact
            ? new(value, 0, sample.Calls - 1, sample.Calls)
            : influence.Estimate(value, formula.Influences);
        (double below, double above) = plain.Reach();
        return plain with
        {
            Below = double.Hypot(below, formula.Below) + Math.Max(0, formula.Bias),
            Above = double.Hypot(above, formula.Above) + Math.Max(0, -formula.Bias),
        };
    }

    /// <summary>With one statistic, the interval is the range of the formula over that statistic's interval.</summary>
    private FinalEstimate Through(Expression formula, int index, double value)
    {
        const int Steps = 32;
        Sensitivity moves = new(formula, point, influence.Values);
        FinalEstimate own = Statistics[index];
        (double below, double above) = own.Reach();
        double[] changes =
        [
            .. Enumerable.Range(-Steps, (2 * Steps) + 1)
                .Select(step => Change(moves, index, (step < 0 ? below : above) * step / Steps)),
        ];
        double error = Math.Max(
            Math.Abs(Change(moves, index, own.StandardError)),
            Math.Abs(Change(moves, index, -own.StandardError)));
        return own with { Mean = value, StandardError = error, Skewness = 0, Below = -changes.Min(), Above = changes.Max() };
    }

    private Linearized Linearize(Expression formula)
    {
        double[] influences = new double[sample.IsExact ? 0 : sample.HasValues ? sample.Pieces.Sum(piece => piece.Design.Calls)
            : sample.Pieces.Count];
        Sensitivity moves = new(formula, point, influence.Values);
        (double bias, double below, double above) = (0, 0, 0);
        foreach (int index in formula.Statistics)
        {
            FinalEstimate own = Statistics[index];
            double step = own.StandardError;
            if (step == 0)
            {
                // No draw moved it, as with an event that never came. Its own interval may still have a width.
                (double down, double up) =
                    (Change(moves, index, -own.Reach().Below), Change(moves, index, own.Reach().Above));
                below = double.Hypot(below, Math.Min(0, Math.Min(down, up)));
                above = double.Hypot(above, Math.Max(0, Math.Max(down, up)));
                continue;
            }

            // Secants over one standard error see a kink or a square at its foot, where the slope is zero.
            (double lower, double upper) = (Change(moves, index, -step), Change(moves, index, step));
            bias += (lower + upper) / 2;
            Vectors.Add(influences, (upper - lower) / (2 * step), influence.Of(index));
        }

        return new(influences, bias, below, above);
    }

    /// <summary>A formula's influences, the bias from its curvature, and the reach that no influence shows.</summary>
    private sealed record Linearized(double[] Influences, double Bias, double Below, double Above);
}
