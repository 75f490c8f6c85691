using CsCheck;
using Sastro.Core.Sampling;

namespace Sastro.Core.Tests.Sampling;

public class CallRangeTests
{
    [Fact]
    public void A_list_of_ranges_behaves_as_a_set_of_calls() => Gen.Select(Gen.Int[0, 60], Gen.Int[1, 8]).Array[1, 30].Sample(
        cuts =>
        {
            List<CallRange> ranges = [new(0, 20), new(20, 50)];
            SortedSet<long> calls = [.. CallsOf(ranges)];
            foreach (CallRange cut in cuts.Select(cut => new CallRange(cut.Item1, cut.Item1 + cut.Item2)))
            {
                long[] common = [.. CallsOf([cut]).Where(calls.Remove)];
                Assert.Equal(common, CallsOf(CallRange.Within(ranges, cut)));
                Assert.Equal(common, CallsOf(CallRange.Remove(ranges, cut)));
                Assert.Equal(calls, CallsOf(ranges));
            }
        },
        seed: "0000000000001");

    private static long[] CallsOf(IEnumerable<CallRange> ranges) =>
        [.. ranges.SelectMany(range => Enumerable.Range(0, (int)range.Count).Select(i => range.Start + i))];
}
