using CsCheck;
using Sastro.Core.Sampling;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Sampling;

public class DrawsTests
{
    [Fact]
    public void Halving_keeps_every_draw_and_gives_the_sample_of_twice_the_strata() =>
        Gen.Select(Gen.Long, Gen.Int[1, 50], Gen.Int[0, 7], Gen.Int[2, 5]).Check(100, given =>
        {
            (long seed, int q, int level, int perStratum) = given;
            SampleDesign coarse = new(SamplerKind.Nested, 7, 0, 1 << level, perStratum);
            SampleDesign halves = coarse with { Kind = SamplerKind.NestedHalves };
            DrawBatch earlier = Fill(seed, coarse, q);
            DrawBatch added = Fill(seed, halves, q);
            DrawBatch fine = Fill(seed, coarse with { Groups = 2 << level }, q);
            for (int axis = 0; axis < q; axis++)
            {
                double[] merged = NestedStrata.Interleave(seed, halves, [.. earlier.Axis(axis)], [.. added.Axis(axis)]);
                Assert.True(fine.Axis(axis).SequenceEqual(merged));
            }
        });

    [Fact]
    public void Each_group_fills_a_cell_of_its_own() =>
        Gen.Select(Gen.Long, Gen.Int[1, 14], Gen.Int[1, 700], Gen.Int[2, 5], Gen.Bool).Check(100, given =>
        {
            (long seed, int q, int limit, int perStratum, bool nested) = given;
            int level = int.Log2(limit);
            long[] splits = nested
                ? [.. Enumerable.Range(0, q).Select(axis => 1L << ((level + q - 1 - axis) / q))]
                : GridShape.Splits(limit, q);
            long cells = splits.Aggregate((a, b) => a * b);
            Assert.InRange(cells, (limit / 2) + 1, limit);
            DrawBatch batch = Fill(seed, new(nested ? SamplerKind.Nested : SamplerKind.Grid, 3, 0, cells, perStratum), q);
            long CellOf(int draw) =>
                Enumerable.Range(0, q)
                    .Aggregate(0L, (cell, axis) => (cell * splits[axis]) + (long)(batch.Axis(axis)[draw] * splits[axis]));
            long[] occupied =
                [.. Enumerable.Range(0, batch.Count).Select(CellOf).Chunk(perStratum).Select(g => g.Distinct().Single())];
            Assert.Equal(cells, occupied.Distinct().Count());
        });

    [Fact]
    public void A_draw_is_the_same_alone_as_in_a_batch_and_lies_inside_the_cube() =>
        Gen.Select(Gen.Long, Gen.Enum<SamplerKind>(), Gen.Int[1, 6], Gen.Int[0, 191]).Check(200, given =>
        {
            (long seed, SamplerKind kind, int q, int draw) = given;
            (SampleDesign design, q) = kind == SamplerKind.Census
                ? (SampleDesign.Census(192, 5), 1)
                : (new(kind, 5, 11, 64, 3, Whole: 198), q);
            DrawBatch whole = Fill(seed, design, q);
            DrawBatch alone = new(q, 1);
            Draws.Fill(seed, design, draw, 1, alone);
            Assert.Equal(whole.Seed(draw), alone.Seed(0));
            for (int axis = 0; axis < q; axis++)
            {
                Assert.Equal(whole.Axis(axis)[draw], alone.Axis(axis)[0]);
                Assert.InRange(alone.Axis(axis)[0], double.Epsilon, CounterHash.AlmostOne);
            }
        });

    [Theory]
    [InlineData(1, 0)]
    [InlineData(-7, int.MaxValue - 1000L)]
    public void Half_a_million_seeds_are_distinct_31_bit_numbers(long seed, long first)
    {
        SeedSequence sequence = new(CounterHash.RunKey(seed));
        HashSet<int> seeds = [.. Enumerable.Range(0, 500_000).Select(i => sequence.At(first + i))];
        Assert.Equal(500_000, seeds.Count);
        Assert.True(seeds.Min() >= 0);
        Assert.Equal(0.5, seeds.Average() / int.MaxValue, 0.002);
    }

    [Theory]
    [EveryPreset]
    public void No_point_meets_a_seed_twice_in_a_run(string preset)
    {
        HashSet<(double, int)> seen = [];
        RunResult result = (Runs.Plan(preset, Runs.Box(2)) with { Validation = 500 }).Solve((x, draw) =>
        {
            seen.Add((x[0], draw.Seed));
            return (x[0] * x[0]) + (draw.Z / (0.05 + Math.Abs(x[0])));
        });
        Assert.Equal(result.Calls, seen.Count);
    }

    private static DrawBatch Fill(long seed, SampleDesign design, int q)
    {
        DrawBatch batch = new(q, (int)design.Calls);
        Draws.Fill(seed, design, 0, batch.Capacity, batch);
        return batch;
    }
}
