using CsCheck;
using MathNet.Numerics.Statistics;
using Sastro.Core.Models;
using Sastro.Core.Sampling;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Sampling;

public class MirroredDrawsTests
{
    private static readonly Gen<SamplerKind> Kinds = Seeded.Pick(SamplerKind.Mirrored, SamplerKind.Sobol, SamplerKind.Latin);

    /// <summary>Point 1000 in Gray-code order, times 1024, as SciPy's unscrambled Sobol sequence has it.</summary>
    [Theory]
    [InlineData(1, 99)]
    [InlineData(5, 929)]
    [InlineData(20, 535)]
    [InlineData(63, 457)]
    public void The_direction_numbers_give_Sobols_points(int axis, uint expected)
    {
        uint digits = Enumerable.Range(0, 10).Where(bit => (((1000 ^ 500) >> bit) & 1) == 1)
            .Aggregate(0u, (sum, bit) => sum ^ SobolDirections.Of(axis)[bit]);
        Assert.Equal(expected, MirroredDraws.Reverse(digits) >> 22);
    }

    [Fact]
    public void Every_axis_has_one_draw_in_each_stratum_and_pairs_mirror_each_other() =>
        Gen.Select(Gen.Long, Kinds, Gen.Int[1, 90], Gen.Int[1, 9]).Check(100, given =>
        {
            (long seed, SamplerKind kind, int q, int level) = given;
            DrawBatch batch = Fill(seed, kind, q, 1 << level);
            for (int axis = 0; axis < q; axis++)
            {
                double[] column = [.. batch.Axis(axis)];
                Assert.Equal(Enumerable.Range(0, column.Length), column.Select(u => (int)(u * column.Length)).Order());
                Assert.All(column.Chunk(2), pair => Assert.Equal(1, pair[0] + pair[1], 1e-15));
            }
        });

    [Fact]
    public void Strata_fit_any_even_size() => Gen.Select(Gen.Long, Gen.Int[1, 300]).Check(200, given =>
    {
        int size = 2 * given.Item2;
        double[] column = [.. Fill(given.Item1, SamplerKind.Mirrored, 1, size).Axis(0)];
        Assert.Equal(Enumerable.Range(0, size), column.Select(u => (int)(u * size)).Order());
    });

    [Fact]
    public void The_first_two_Sobol_axes_fill_every_box_of_a_net() => Gen.Select(Gen.Long, Gen.Int[0, 8]).Check(50, given =>
    {
        DrawBatch batch = Fill(given.Item1, SamplerKind.Sobol, 2, 256);
        (int across, int up) = (1 << given.Item2, 256 >> given.Item2);
        Assert.Equal(
            256,
            Enumerable.Range(0, 256).Select(i => ((int)(batch.Axis(0)[i] * across), (int)(batch.Axis(1)[i] * up)))
                .Distinct().Count());
    });

    [Fact]
    public void A_part_asked_for_alone_has_the_draws_and_seeds_that_it_has_in_the_whole() =>
        Gen.Select(Gen.Long, Kinds, Gen.Int[1, 70], Gen.Int[0, 99]).Check(100, given =>
        {
            (long seed, SamplerKind kind, int q, int start) = given;
            DrawBatch whole = Fill(seed, kind, q, 100);
            DrawBatch part = new(q, 100 - start);
            Draws.Fill(seed, new(kind, 7, 7 + start, 100 - start, 1, 100), 0, 100 - start, part);
            Assert.Equal(whole.Seed(start), part.Seed(0));
            Assert.All(Enumerable.Range(0, q), axis => Assert.True(whole.Axis(axis)[start..].SequenceEqual(part.Axis(axis))));
        });

    /// <summary>E exp(ΣUᵢ/√q) is known. The parts' variance must cover the true one, and both must beat plain draws.</summary>
    [Theory]
    [InlineData("Mirrored", 1, 100, 1e-3)]
    [InlineData("Sobol", 3, 256, 1e-3)]
    [InlineData("Sobol", 13, 96, 0.1)]
    [InlineData("Latin", 80, 64, 0.2)]
    public void The_mean_is_unbiased_and_the_parts_do_not_understate_its_error(string kind, int q, int size, double mostOfPlain)
    {
        const int Repeats = 1500;
        double root = Math.Sqrt(q);
        double Moment(double power) => Math.Pow((Math.Exp(power / root) - 1) / (power / root), q);
        List<(double Mean, double Error)> estimates = [];
        for (int seed = 0; seed < Repeats; seed++)
        {
            DrawBatch batch = Fill(seed, Enum.Parse<SamplerKind>(kind), q, size);
            double[] values =
                [.. Enumerable.Range(0, size).Select(i => Math.Exp(Enumerable.Range(0, q).Sum(a => batch.Axis(a)[i]) / root))];
            int Start(int part) => 2 * (int)MirroredDraws.PartStart(size / 2, 4, part);
            double[] parts = [.. Enumerable.Range(0, 4).Select(part => values[Start(part)..Start(part + 1)].Average())];
            estimates.Add((values.Average(), Vectors.StandardError(parts)));
        }

        (double mean, double variance) = estimates.Select(estimate => estimate.Mean).MeanVariance();
        Assert.Equal(Moment(1), mean, 4 * Math.Sqrt(variance / Repeats));
        Assert.InRange(estimates.Average(estimate => estimate.Error * estimate.Error) / variance, 0.85, 1e3);
        Assert.InRange(variance, 0, mostOfPlain * (Moment(2) - (Moment(1) * Moment(1))) / size);
    }

    [Theory]
    [InlineData("Mirrored", 1)]
    [InlineData("Sobol", 2)]
    public void On_a_smooth_function_the_variance_falls_about_as_the_cube_of_n(string kind, int q)
    {
        double Variance(int size) => Enumerable.Range(0, 400).Select(seed => Fill(seed, Enum.Parse<SamplerKind>(kind), q, size))
            .Select(batch => Enumerable.Range(0, size).Average(i => Math.Exp(batch.Axis(0)[i] + batch.Axis(q - 1)[i])))
            .Variance();
        Assert.InRange(Math.Log(Variance(1024) / Variance(32), 32), -3.2, -2.6);
    }

    private static DrawBatch Fill(long seed, SamplerKind kind, int q, int size)
    {
        DrawBatch batch = new(q, size);
        Draws.Fill(seed, new(kind, 7, 7, size, 1, size), 0, size, batch);
        return batch;
    }
}
