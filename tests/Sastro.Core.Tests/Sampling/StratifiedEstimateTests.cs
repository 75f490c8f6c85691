using MathNet.Numerics.Statistics;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Sampling;

/// <summary>On F = exp(ΣUᵢ), whose mean is (e − 1)^q.</summary>
public class StratifiedEstimateTests
{
    private const int Repeats = 1000;
    private static readonly FakeSimulator Exponential = new((_, draw) => Math.Exp(draw.U.Sum()));

    public static MatrixTheoryData<string, int> Samplers => new(["nested", "halves", "grid"], [1, 2, 3]);

    [Theory]
    [MemberData(nameof(Samplers))]
    public void The_estimate_is_unbiased_and_knows_its_own_variance(string sampler, int q)
    {
        foreach (int perStratum in (int[])[2, 3])
        {
            SampleStatistics[] samples = Repeat(sampler, q, 64, perStratum);
            double variance = samples.Select(sample => sample.Mean).Variance();
            Assert.Equal(Math.Pow(Math.E - 1, q), samples.Average(sample => sample.Mean), 4 * Math.Sqrt(variance / Repeats));
            Assert.InRange(samples.Average(sample => Math.Pow(sample.StandardError, 2)) / variance, 0.85, 1.17);
        }
    }

    [Theory]
    [MemberData(nameof(Samplers))]
    public void The_variance_falls_at_the_rate_of_the_theorem(string sampler, int q)
    {
        (int few, int many) = q == 3 ? (8, 512) : (4, 256);
        double Variance(int strata) => Repeat(sampler, q, strata, 2).Select(sample => sample.Mean).Variance();
        Assert.Equal(-(q + 2.0) / q, Math.Log(Variance(many) / Variance(few), many / few), 0.06);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Refining_without_the_values_keeps_the_mean_and_errs_towards_more_draws(int q)
    {
        SampleStatistics[] exact = Repeat("halves", q, 64, 2);
        SampleStatistics[] rough = Repeat("halves", q, 64, 2, keepValues: false);
        Assert.All(exact.Zip(rough), pair => Assert.Equal(pair.First.Mean, pair.Second.Mean, 1e-12));
        Assert.InRange(rough.Average(sample => sample.Deviation) / exact.Average(sample => sample.Deviation), 1, 2.1);
    }

    [Theory]
    [InlineData(1e-300, 0)]
    [InlineData(1e300, 0)]
    [InlineData(1, 1e9)]
    public void Statistics_match_their_definitions_across_pages_at_any_magnitude(double scale, double offset)
    {
        Random random = new(1);
        double[] values = [.. Enumerable.Range(0, 9003).Select(i => (i / 3000.0) + random.NextDouble())];
        double[] variances = [.. values.Chunk(3).Select(stratum => stratum.Variance())];
        SampleStatistics sample = PageReducer.ReduceSample(
            new(SamplerKind.Grid, 0, 0, 3001, 3), [.. values.Select(value => (value * scale) + offset)]);
        Assert.Equal(values.Mean(), (sample.Mean - offset) / scale, 1e-6);
        Assert.Equal(values.StandardDeviation(), sample.PlainDeviation / scale, 1e-6);
        Assert.Equal(Math.Sqrt(variances.Mean()), sample.Deviation / scale, 1e-6);
        Assert.Equal(2 * Math.Pow(variances.Sum(), 2) / variances.Sum(v => v * v), sample.DegreesOfFreedom, 1e-2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void Skewness_matches_its_definition_across_pages(int groupSize)
    {
        Random random = new(2);
        double[] values = [.. Enumerable.Range(0, 10_000).Select(i => (i / 3000.0) - (Math.Log(random.NextDouble()) * i / 5000))];
        double[][] strata = [.. values.Chunk(8)];
        double expected = groupSize == 1
            ? values.PopulationSkewness()
            : strata.Average(s => s.Skewness() * Math.Pow(s.Variance(), 1.5)) / Math.Pow(strata.Average(s => s.Variance()), 1.5);
        SampleDesign design = new(SamplerKind.Grid, 0, 0, values.Length / groupSize, groupSize);
        Assert.Equal(expected, PageReducer.ReduceSample(design, values).Skewness, 1e-9);
    }

    private static SampleStatistics[] Repeat(string sampler, int q, int strata, int perStratum, bool keepValues = true) =>
    [
        .. Enumerable.Range(1, Repeats).Select(seed =>
        {
            SearchPlan plan = Runs.Plan("sastro-df") with { NoiseDimensions = q, Seed = seed };
            StrataKind kind = sampler == "grid" ? StrataKind.Grid : StrataKind.Nested;
            SampleLadder ladder = new(
                plan with { Settings = plan.Settings with { Strata = kind, DrawsPerStratum = perStratum } }, 1);
            long size = strata * perStratum;
            PointEstimate estimate = Take(null, ladder.Fresh(sampler == "halves" ? size / 4 : size, 0));
            while (estimate.Statistics.Calls < size)
            {
                estimate = Take(estimate, ladder.Refinement(estimate, 2 * estimate.Statistics.Calls, estimate.Statistics.Calls));
            }

            return estimate.Statistics;

            PointEstimate Take(PointEstimate earlier, SampleDesign design)
            {
                SampleRequest request = new([], design, keepValues);
                RoundLedger ledger = new(new([request], false, 0), 0);
                ledger.Record(0, Exponential.Work(seed, q, request, new(0, design.Calls)));
                return ladder.Absorb(earlier, design, ledger.Outcome().Samples[0]);
            }
        }),
    ];
}
