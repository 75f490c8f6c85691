using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class SimulationModelTests
{
    private static double[] Sample(Problem problem, double[] point, int calls)
    {
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        SampleRequest request = new(point, new(SamplerKind.Plain, 0, 0, calls, 1), KeepValues: true);
        return [.. runner.Run(1, request, new(0, calls), () => false, default).Segments.SelectMany(segment => segment.Values)];
    }

    private static double[] Start(Problem problem) => [.. problem.Plan.Variables.Select(variable => variable.Start)];

    private static double Variance(IEnumerable<double> values) =>
        values.Average() is var mean ? values.Average(value => (value - mean) * (value - mean)) : 0;

    // The references were measured with SimOpt's own models, and have sampling error too.
    [Theory]
    [InlineData("network", 13, 54.16, 0.3)]
    [InlineData("queue", 0, 2.786, 0.002)]
    [InlineData("inventory", 0, 620.8, 2)]
    public void A_model_has_its_reference_value_at_the_start(string name, int inputs, double expected, double tolerance)
    {
        Problem problem = Example(name);
        Assert.Empty(problem.Warnings);
        Assert.Equal(inputs, problem.Plan.NoiseDimensions);
        Assert.Equal(expected, Sample(problem, Start(problem), 50_000).Average(), tolerance);
    }

    [Theory]
    [InlineData(2.83)]
    [InlineData(4)]
    public void The_queue_has_the_steady_state_time_in_the_system(double mu) =>
        Assert.Equal((1 / (mu - 1.5)) + (0.1 * mu * mu), Sample(Example("queue"), [mu], 20_000).Average(), 0.005);

    [Fact]
    public void The_network_takes_the_longest_of_its_six_paths()
    {
        int[][] paths =
            [[12, 23, 36, 69], [13, 36, 69], [12, 26, 69], [12, 24, 45, 56, 69], [12, 24, 45, 58, 89], [12, 24, 47, 78, 89]];
        int[] arcs = [.. paths.SelectMany(path => path).Distinct().Order()];
        Problem problem = Example("network");
        Random random = new(1);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] means = [.. arcs.Select(_ => 0.1 + random.NextDouble())],
                uniforms = [.. arcs.Select(_ => random.NextDouble())];
            double Time(int arc) => -means[arcs.IndexOf(arc)] * Math.Log(1 - uniforms[arcs.IndexOf(arc)]);
            Assert.Equal(paths.Max(path => path.Sum(Time)) + means.Sum(mean => 1 / mean), problem.Call(means, uniforms), 1e-9);
        }
    }

    [Theory]
    [InlineData("queue", new[] { 3.0 }, new[] { 3.05 })]
    [InlineData("inventory", new[] { 600.0, 100 }, new[] { 605.0, 105 })]
    public void A_shared_seed_keeps_nearby_points_in_step(string name, double[] point, double[] near)
    {
        double[] here = Sample(Example(name), point, 2000), there = Sample(Example(name), near, 2000);
        Assert.Equal(here.Length, here.Distinct().Count());
        Assert.InRange(Variance(here.Zip(there, (a, b) => a - b)) / Variance(here), 0, 0.2);
    }

    [Theory]
    [InlineData("queue")]
    [InlineData("inventory")]
    public void A_call_allocates_nothing(string name)
    {
        Problem problem = Example(name);
        using IEvaluator evaluator = problem.CreateEvaluator();
        DrawBatch draws = new(0, evaluator.BatchSize);
        draws.Reset(draws.Capacity, default, 0);
        double[] point = Start(problem), values = new double[draws.Count];
        evaluator.Evaluate(point, draws, values, default);
        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate(point, draws, values, default);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_bound_that_leaves_the_model_gives_a_failure_that_names_the_point()
    {
        Problem problem = Parse("'objective': {'builtin': 'queue'}, 'variables': [{'name': 'mu', 'start': -1, 'min': -2}]");
        Assert.Contains(
            "no finite value at mu = -1", InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State.Stop.Message);
    }

    [Theory]
    [InlineData("queue", 1.553, 0.003)]
    [InlineData("inventory", 517.7, 3)]
    [InlineData("network", 18.05, 0.15)]
    public void A_compass_search_on_a_fixed_sample_reaches_the_best_known_value(string name, double best, double tolerance)
    {
        Problem problem = Example(name);
        double[] point = Start(problem);
        double least = double.PositiveInfinity;
        for (double factor = 2; factor > 1.005; factor = Math.Sqrt(factor))
        {
            for (int move = 0, refused = 0; refused < 2 * point.Length; move++)
            {
                double[] trial = [.. point];
                trial[move % point.Length] *= move / point.Length % 2 == 0 ? 1 / factor : factor;
                double value = Sample(problem, trial, 1000).Average();
                (point, least, refused) = value < least ? (trial, value, 0) : (point, least, refused + 1);
            }
        }

        Assert.Equal(best, Sample(problem, point, 50_000).Average(), tolerance);
    }
}
