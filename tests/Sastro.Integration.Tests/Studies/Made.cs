using Sastro.Core.Solving;
using Sastro.Reports.Studies;

namespace Sastro.Integration.Tests.Studies;

/// <summary>Studies and runs whose every figure is chosen by the test.</summary>
internal static class Made
{
    public static StudyProblem Problem(string goal, double start, double? optimum, string name = "p") =>
        new() { Name = name, Goal = goal, Budget = 1000, StartValue = start, Optimum = optimum };

    public static StudyRun Run(StudyProblem problem, string solver, params Score[] moves) => new()
    {
        Problem = problem.Name,
        Solver = solver,
        Seed = 1,
        Id = "id",
        Status = "completed",
        Solution = new Dictionary<string, double> { [problem.Name] = -1.5 },
        Calls = problem.Budget,
        Value = moves.Length == 0 ? problem.StartValue : moves[^1].Value,
        Progress = [new(0, problem.StartValue.Value), .. moves],
    };

    public static StudyRun Failed(StudyProblem problem, string solver, string message = "it broke") =>
        Run(problem, solver) with { Status = "failed", Message = message, Value = null };

    public static RunResult Result(Variable[] variables, int iterations, Func<int, double> value)
    {
        HistoryEntry[] history =
        [
            .. Enumerable.Range(1, iterations).Select(k => new HistoryEntry
            {
                Iteration = k,
                Calls = 50L * k,
                Solution = PointAt(k),
                Value = value(k),
                Radius = 1.0 / k,
                SampleSize = 16 + k,
                Accepted = k % 2 == 0,
                StandardError = 0.1 / k,
                PlainStandardError = 2.0 / k,
            }),
        ];
        return new()
        {
            Id = "run",
            Name = variables[0].Name,
            Status = RunStatus.Completed,
            Goal = Goal.Minimize,
            Solution = PointAt(iterations),
            Estimate = new(172.125, 171.5, 172.75, 500, 0.3),
            Calls = 50L * iterations,
            FailedCalls = 0,
            Budget = 1_000_000,
            Iterations = iterations,
            Seed = 1,
            Solver = new("sastro-df", "nested", "bounded", "diagonal"),
            Warnings = [],
            History = history,
        };

        // The later a variable, the further it moves.
        Dictionary<string, double> PointAt(int k) =>
            variables.Index().ToDictionary(each => each.Item.Name, each => each.Item.Start + ((each.Index + 1) * Math.Sqrt(k)));
    }
}
