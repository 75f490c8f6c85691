using System.Text.Json.Serialization;

namespace Sastro.Core.Sampling;

/// <summary>The calls of a sample from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct CallRange(long Start, long End)
{
    [JsonIgnore]
    public long Count => Math.Max(0, End - Start);

    public CallRange Intersect(CallRange other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));

    /// <summary>
    /// Takes <paramref name="cut"/> out of a sorted list of disjoint ranges, and returns the parts that were in
    /// it.
    /// </summary>
    public static List<CallRange> Remove(List<CallRange> ranges, CallRange cut)
    {
        List<CallRange> removed = [];
        for (int i = 0; i < ranges.Count && ranges[i].Start < cut.End; i++)
        {
            CallRange range = ranges[i];
            CallRange common = range.Intersect(cut);
            if (common.Count == 0)
            {
                continue;
            }

            removed.Add(common);
            ranges.RemoveAt(i--);
            foreach (CallRange rest in (ReadOnlySpan<CallRange>)[new(range.Start, common.Start), new(common.End, range.End)])
            {
                if (rest.Count > 0)
                {
                    ranges.Insert(++i, rest);
                }
            }
        }

        return removed;
    }
}
