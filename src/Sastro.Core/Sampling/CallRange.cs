using System.Text.Json.Serialization;

namespace Sastro.Core.Sampling;

/// <summary>The calls of a sample from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct CallRange(long Start, long End)
{
    private static readonly Comparer<CallRange> EndsBefore =
        Comparer<CallRange>.Create((range, sought) => range.End <= sought.Start ? -1 : 1);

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
        for (int i = FirstPast(ranges, cut.Start); i < ranges.Count && ranges[i].Start < cut.End; i++)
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

    /// <summary>The parts of a sorted list of disjoint ranges that lie within <paramref name="window"/>.</summary>
    public static IEnumerable<CallRange> Within(List<CallRange> ranges, CallRange window)
    {
        for (int i = FirstPast(ranges, window.Start); i < ranges.Count && ranges[i].Start < window.End; i++)
        {
            yield return ranges[i].Intersect(window);
        }
    }

    /// <summary>By bisection, since thousands of blocks in flight leave as many ranges.</summary>
    private static int FirstPast(List<CallRange> ranges, long call) => ~ranges.BinarySearch(new(call, call), EndsBefore);
}
