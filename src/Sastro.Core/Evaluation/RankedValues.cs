namespace Sastro.Core.Evaluation;

/// <summary>Neighbouring values of a sample, of which only their count, their ends and their mean are known.</summary>
internal readonly record struct ValueGroup(long Count, double Least, double Most, double Mean)
{
    /// <summary>The value with this share of the group under it.</summary>
    public double At(double share)
    {
        // Where the mean lies between the ends, from -1 to 1.
        double lean = Most > Least ? Math.Clamp((2 * (Mean - Least) / (Most - Least)) - 1, -1, 1) : 0;
        return lean < 0 ? Portable.Lerp(Most, Least, Place(1 - share, -lean)) : Portable.Lerp(Least, Most, Place(share, lean));
    }

    /// <summary>A straight density can lean by a third. Past that, the far end is a value that many draws share.</summary>
    private static double Place(double share, double lean)
    {
        double first = 1 - (3 * lean);
        return share == 0 ? 0
            : first >= 0 ? 2 * share / (first + Math.Sqrt((first * first) + (12 * lean * share)))
            : Math.Min(1, share / (1 - lean));
    }
}

/// <summary>A sample in rising order: single values, or the bins of a <see cref="Histogram"/>.</summary>
internal sealed class RankedValues(ValueGroup[] groups)
{
    public long Count { get; } = groups.Sum(group => group.Count);

    /// <summary>Leaves out NaN, which stands for a failed draw.</summary>
    public static RankedValues Of(ReadOnlySpan<double> values)
    {
        double[] sorted = values.ToArray();
        Array.Sort(sorted);
        return new([.. sorted.SkipWhile(double.IsNaN).Select(value => new ValueGroup(1, value, value, value))]);
    }

    /// <summary>Hazen's rule: the i-th of n values stands at (i − ½)/n, and lines join them.</summary>
    public double Quantile(double level) => AtRank((level * Count) + 0.5);

    /// <summary>The value of a rank from 1 to n, which need not be whole.</summary>
    public double AtRank(double rank)
    {
        rank = Math.Clamp(rank, 1, Count);
        (double lower, double upper) = (ValueAt((long)rank), ValueAt((long)Math.Ceiling(rank)));
        return lower == upper ? lower : Portable.Lerp(lower, upper, rank - (long)rank);
    }

    /// <summary>The mean of the largest 1 − p share. The value on its edge counts in part.</summary>
    public double Cvar(double level)
    {
        const int Slices = 16;
        double tail = (1 - level) * Count;
        (double left, double top, double shortfall) = (tail, groups[^1].Most, 0);
        for (int i = groups.Length - 1; i >= 0 && left > 0; left -= groups[i--].Count)
        {
            ValueGroup group = groups[i];
            double share = Math.Min(1, left / group.Count);
            double mean = share == 1 || group.Least == group.Most ? group.Mean
                : Enumerable.Range(0, Slices).Sum(slice => group.At(1 - (share * (slice + 0.5) / Slices)) / Slices);
            shortfall += (top - mean) * (share * group.Count / tail);
        }

        return top - shortfall;
    }

    /// <summary>The width of the group that holds a quantile, which bounds its error. Zero for single values.</summary>
    public double Resolution(double level)
    {
        ValueGroup group = Find(Math.Clamp((long)(level * Count), 1, Count)).Group;
        return group.Most - group.Least;
    }

    private double ValueAt(long rank)
    {
        (ValueGroup group, long place) = Find(rank);
        return group.Least == group.Most ? group.Least : group.At((place - 1.0) / (group.Count - 1));
    }

    private (ValueGroup Group, long Place) Find(long rank)
    {
        int i = groups.Length == Count ? (int)rank - 1 : 0;
        for (rank -= i; rank > groups[i].Count; i++)
        {
            rank -= groups[i].Count;
        }

        return (groups[i], rank);
    }
}
