namespace Sastro.Core.Distributions;

/// <summary>A list of values with weights.</summary>
internal sealed class DiscreteDistribution : Distribution
{
    private readonly double[] values;

    // The weight up to and including each value, and after it. Each keeps the tiny weights of its own end.
    private readonly double[] through;
    private readonly double[] after;

    private DiscreteDistribution(double[] values, double[] weights)
    {
        this.values = values;
        after = new double[values.Length];
        for (var i = values.Length - 1; i > 0; i--)
        {
            after[i - 1] = after[i] + weights[i];
        }

        through = weights;
        for (var i = 1; i < values.Length; i++)
        {
            through[i] += through[i - 1];
        }
    }

    /// <summary>Null when the truncation leaves no value of positive weight.</summary>
    public static Distribution? Create(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Window truncation)
    {
        var keptValues = new double[values.Length];
        var keptWeights = new double[values.Length];
        var count = 0;
        var heaviest = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            if (weights[i] > 0 && truncation.Contains(values[i]))
            {
                (keptValues[count], keptWeights[count]) = (values[i], weights[i]);
                heaviest = Math.Max(heaviest, weights[i]);
                count++;
            }
        }

        if (count == 0)
        {
            return null;
        }

        Array.Resize(ref keptValues, count);
        Array.Resize(ref keptWeights, count);
        Array.Sort(keptValues, keptWeights);

        // Scaling by a power of two is exact, and keeps the sums from overflowing.
        foreach (ref var weight in keptWeights.AsSpan())
        {
            weight = Math.ScaleB(weight, -Math.ILogB(heaviest));
        }

        return new DiscreteDistribution(keptValues, keptWeights);
    }

    public override double Quantile(double u)
    {
        var weight = (u <= 0.5 ? u : 1 - Interior(u)) * through[^1];
        var (first, last) = (0, values.Length - 1);
        while (first < last)
        {
            var middle = (first + last) / 2;
            var isReached = u <= 0.5 ? through[middle] >= weight : after[middle] <= weight;
            (first, last) = isReached ? (first, middle) : (middle + 1, last);
        }

        return values[first];
    }
}
