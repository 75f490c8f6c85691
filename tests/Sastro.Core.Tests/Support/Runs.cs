using System.Text.Json;
using Sastro.Core.Evaluation;
using Sastro.Core.Results;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;

namespace Sastro.Core.Tests.Support;

internal static class Runs
{
    private static readonly JsonSerializerOptions Exact = new() { Converters = { new ExactDoubleConverter() } };

    public static SearchPlan Plan(string preset, params Variable[] variables) => new()
    {
        Goal = Goal.Minimize,
        Variables = variables,
        NoiseDimensions = 1,
        InputRegime = Regime.Bounded,
        Settings = Presets.Find(preset),
        Budget = 10_000,
        Validation = 0,
        Seed = 1,
    };

    public static Variable[] Box(params double[] starts) => [.. starts.Select((start, i) => new Variable($"x{i}", start, -5, 5))];

    public static double Valley(double[] x) => (5 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(x[0] - 1, 2);

    public static RunResult Solve(this SearchPlan plan, Objective objective) => plan.Solve(new FakeSimulator(objective));

    public static RunResult Solve(this SearchPlan plan, FakeSimulator simulator, int slots = 1, long blockSize = 1 << 20)
    {
        (SolverState state, List<IterationRecord> history) = InProcessDriver.Run(plan, simulator.Open, slots, blockSize);
        return ResultBuilder.Build("id", "name", new(plan), state, null, history);
    }

    public static double[] Point(this RunResult result) => [.. result.Solution.Values];

    /// <summary>Works the first open calls of a run, at most so many.</summary>
    public static IterationRecord Step(this RunProgress run, FakeSimulator simulator, long most = 1 << 20)
    {
        (int request, CallRange open) = run.Ledger.Open.First();
        CallRange block = open.Intersect(new(open.Start, open.Start + most));
        SearchPlan plan = run.Coordinator.Plan;
        BlockResult result = simulator.Work(plan.Seed, plan.NoiseDimensions, run.Ledger.Round.Requests[request], block);
        return run.Record(request, result).Finished;
    }

    public static SolverState Finish(this RunProgress run, FakeSimulator simulator)
    {
        while (run.Ledger is not null)
        {
            run.Step(simulator);
        }

        return run.State;
    }

    public static RunProgress Begin(this SearchPlan plan)
    {
        Coordinator coordinator = new(plan);
        return new(coordinator, coordinator.Start());
    }

    public static BlockResult Work(this FakeSimulator simulator, long seed, int q, SampleRequest request, CallRange block)
    {
        using BlockRunner runner = new(simulator.Open(), q);
        return runner.Run(seed, request, block, () => false, default);
    }

    /// <summary>Doubles round-trip, so equal text means equal bits.</summary>
    public static string Json<T>(T value) => JsonSerializer.Serialize(value, Exact);

    public static T Stored<T>(T value) => JsonSerializer.Deserialize<T>(Json(value), Exact);
}
