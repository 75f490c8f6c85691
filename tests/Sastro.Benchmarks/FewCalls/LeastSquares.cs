using System.Text.Json;
using Sastro.Benchmarks.Gaps;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Problems.Library;

namespace Sastro.Benchmarks.FewCalls;

internal enum ResidualNoise
{
    None,
    Seeded,
    Unseeded,
}

/// <summary>A least-squares problem with a known least value, and the run files that state it.</summary>
internal sealed record LeastSquares(
    string Name, double[] Start, OrderedDictionary<string, string> Derived, string[] Residuals, double Least)
{
    public static LeastSquares[] Read(string file) => JsonSerializer.Deserialize<LeastSquares[]>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "FewCalls", file)), JsonSerializerOptions.Web);

    /// <summary>The share of the start's gap that is left after k(n + 1) calls.</summary>
    public double GapLeft(int k, bool givesResiduals, ResidualNoise noise, int seed) =>
        GapAt(Subject.Solve(Parse(givesResiduals, noise, k, seed), Exposure.Declared));

    public double GapAt(double[] end)
    {
        using IEvaluator truth = Parse(false, ResidualNoise.None, 1, 1).CreateEvaluator();
        return (Value(end) - Least) / (Value(Start) - Least);

        double Value(double[] point)
        {
            (DrawBatch none, double[] value) = (new(0, 1), [0]);
            none.Reset(1, default, 0);
            truth.Evaluate(point, none, value, default);
            return value[0];
        }
    }

    /// <summary>Without noise, and given only the sum: the share of the gap that is left, and the rounds that it took.</summary>
    public (double Gap, long Rounds) InWideRounds(int slots, int calls)
    {
        Problem problem = Parse(false, ResidualNoise.None, 1, 1);
        SolverState end =
            InProcessDriver.Run(problem.Plan with { Parallel = slots, Budget = calls }, problem.CreateEvaluator).State;
        return (GapAt(end.Incumbent), end.Waits);
    }

    public Problem Parse(bool givesResiduals, ResidualNoise noise, int k, int seed)
    {
        string[] terms =
            [.. Residuals.Select((residual, i) => noise == ResidualNoise.None ? residual : $"{residual} + noise{i}")];
        OptimizationProblem problem = new()
        {
            Variables = [.. Start.Select((start, i) => new DecisionVariable($"x{i + 1}", start))],
            Inputs = noise == ResidualNoise.None ? [] : [.. terms.Select((_, i) => Input.Normal($"noise{i}", 0, 0.01))],
            Derived = Derived ?? [],
            Minimize = givesResiduals
                ? string.Join(" + ", terms.Select(term => $"mean({term})^2"))
                : $"mean({string.Join(" + ", terms.Select(term => $"({term})^2"))})",
            Budget = k * (Start.Length + 1),
            Validation = 0,
            Seed = seed,
            SolverConstants = { ["sampler"] = "plain", ["shareDraws"] = noise != ResidualNoise.Unseeded },
        };
        return RunFileReader.Parse(ProblemText.SourceOf(problem), new());
    }
}
