using MathNet.Numerics.Statistics;
using Sastro.Core.Evaluation;
using Sastro.Core.Results;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>What the solver is told of a simulator's randomness, and what the simulator makes of its seed.</summary>
internal enum Exposure
{
    Declared,
    SeedOnly,
    IgnoresSeed,
}

/// <summary>A run file, and the true gap of any point.</summary>
internal sealed record Subject(string Name, string Text, Func<double[], double> Gap)
{
    public const int Seeds = 20;
    public const double Floor = 1e-12;

    public Problem Read(long budget, string preset = null)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, Text);
            return RunFileReader.Parse(RunSource.Read(file), new(null, budget, preset));
        }
        finally
        {
            File.Delete(file);
        }
    }

    public double MedianGap(long budget, string preset = null, Exposure exposure = Exposure.Declared) =>
        Gaps(budget, preset, exposure).Median();

    /// <summary>The gaps of seeds 1 to 20, with no validation and default settings.</summary>
    public double[] Gaps(long budget, string preset, Exposure exposure)
    {
        Problem problem = Read(budget, preset);
        return
        [
            .. Enumerable.Range(1, Seeds).AsParallel()
                .Select(seed => Math.Max(Floor, Gap(Solve(problem with { Plan = problem.Plan with { Seed = seed } }, exposure)))),
        ];
    }

    public static double[] Solve(Problem problem, Exposure exposure) => [.. Result(problem, exposure).Solution.Values];

    public static RunResult Result(Problem problem, Exposure exposure)
    {
        SearchPlan plan = problem.Plan with { Validation = 0 };
        plan = exposure == Exposure.Declared ? plan : plan with { NoiseDimensions = 0, InputRegime = Regime.Chebyshev };
        SolverState end = InProcessDriver.Run(plan, () => exposure == Exposure.Declared
            ? problem.CreateEvaluator()
            : new InnerRandomness(problem, exposure == Exposure.IgnoresSeed)).State;
        return ResultBuilder.Build("benchmark", problem.Name, new(plan), end, null, []);
    }

    /// <summary>The mean of a large sample, on draws that no run uses.</summary>
    public static double FreshMean(Problem problem, double[] point, int calls)
    {
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        SampleRequest request = new(point, new(SamplerKind.Sobol, 0, 0, calls, 1, calls));
        return runner.Run(long.MaxValue, request, new(0, calls), () => false, default).Segments
            .Aggregate(default(SampleStatistics), (sum, segment) => sum.Merge(segment.Page[0])).Mean;
    }

    /// <summary>Draws the inputs itself: from the seed, or from a generator of its own that no two calls share.</summary>
    private sealed class InnerRandomness(Problem problem, bool ignoresSeed) : IEvaluator
    {
        private readonly IEvaluator inner = problem.CreateEvaluator();
        private readonly DrawBatch own = new(problem.Plan.NoiseDimensions, 64);
        private long calls;

        public int BatchSize => 64;

        public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
        {
            Draws.Fill(~problem.Plan.Seed, new(SamplerKind.Plain, 0, 0, long.MaxValue, 1), calls, draws.Count, own);
            calls += draws.Count;
            for (int axis = 0; axis < own.Dimensions && !ignoresSeed; axis++)
            {
                for (int i = 0; i < draws.Count; i++)
                {
                    own.Axis(axis)[i] = CounterHash.ToUniform(CounterHash.At(CounterHash.RunKey(axis), draws.Seed(i)));
                }
            }

            inner.Evaluate(point, own, values, cancellation);
        }

        public string DescribeFailure(int draw) => inner.DescribeFailure(draw);

        public void Dispose() => inner.Dispose();
    }
}
