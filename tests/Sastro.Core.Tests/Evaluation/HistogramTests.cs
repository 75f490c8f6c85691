using CsCheck;
using MathNet.Numerics.Distributions;
using Sastro.Core.Evaluation;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Evaluation;

public class HistogramTests
{
    [Fact]
    public void It_depends_on_the_values_alone_and_stays_bounded() =>
        Gen.Select(Gen.Int, Seeded.Pick(0, 1e9), Gen.Int[1, 9000]).Check(20, given =>
    {
        (Random random, double offset) = (new(given.Item1), given.Item2);
        double[] values = [.. Enumerable.Range(0, 20_000).Select(_ => offset + Normal.Sample(random, 0, 1))];
        byte[] whole = Histogram.Of(values).ToBytes();
        random.Shuffle(values);
        Histogram merged = new();
        foreach (double[] block in values.Chunk(given.Item3))
        {
            merged.Add(Runs.Stored(Histogram.Of(block)));
        }

        Assert.Equal(whole, merged.ToBytes());
        Assert.InRange(whole.Length, 1, 41 * Histogram.MostBins);
    });

    [Theory]
    [InlineData(0, 0.9)]
    [InlineData(0, 0.001)]
    [InlineData(-1e9, 0.5)]
    [InlineData(3, 0.999)]
    public void Its_quantile_and_tail_are_those_of_the_values(double mean, double level)
    {
        const int Count = 200_000;
        double[] values = [.. Enumerable.Range(0, Count).Select(i => Normal.InvCDF(mean, 1, (i + 0.5) / Count))];
        (RankedValues exact, RankedValues binned) = (RankedValues.Of(values), Histogram.Of(values).Ranked());
        Assert.Equal(
            values.TakeLast((int)Math.Round((1 - level) * Count)).Average(value => value - mean), exact.Cvar(level) - mean, 1e-4);
        Assert.Equal(exact.Quantile(level), binned.Quantile(level), 1e-3);
        Assert.Equal(exact.Cvar(level), binned.Cvar(level), 1e-4);
    }

    [Fact]
    public void A_value_that_many_draws_share_is_given_exactly() =>
        Assert.Equal(
            100.3, Histogram.Of([.. Enumerable.Range(0, 50_000).Select(i => Math.Min(i / 400.0, 100.3))]).Ranked().Quantile(0.9));
}
