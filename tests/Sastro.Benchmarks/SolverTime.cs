using System.Diagnostics;
using System.Text.Json;
using Sastro.Benchmarks.Gaps;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Problems.Library;

namespace Sastro.Benchmarks;

/// <summary>Times all but the simulator: asking, keeping the books, fitting and stepping.</summary>
internal static class SolverTime
{
    /// <summary>50 variables are the most that get a dense model.</summary>
    public static Task WithManyVariables(Scoreboard board)
    {
        foreach (int variables in (int[])[50, 100])
        {
            (double time, SolverState end, _) = Measure(OwnProblems.Crowd(variables).Read(1_000_000));
            board.AtMost($"{variables} variables: ms of solver time an iteration", time / end.Latest.Iteration, 50);
        }

        return Task.CompletedTask;
    }

    public static Task WithManyStatistics(Scoreboard board)
    {
        OptimizationProblem problem = new()
        {
            Variables = [.. Enumerable.Range(0, 50).Select(i => new DecisionVariable($"x{i}", Math.Sin(i)))],
            Inputs = [Input.Normal("X", 1, 0.2)],
            Minimize = string.Join(" + ", Enumerable.Range(0, 100)
                .Select(i => $"mean(x{i % 50} + 0.3*tanh(X*x{((7 * i) + (i / 50) + 1) % 50}) - {i % 3}*X^2)^2")),
            Budget = 20_000,
        };
        (double time, SolverState end, int[] sizes) = Measure(RunFileReader.Parse(ProblemText.SourceOf(problem), new()));
        board.AtMost("50 variables and 100 statistics: ms of solver time a round", time / end.Rounds, 100);
        Scoreboard.Note($"the largest checkpoint in {end.Rounds} rounds, MB", sizes.Max() / 1e6);
        board.AtMost("that over the largest of the first half", sizes.Max() / (double)sizes[..(sizes.Length / 2)].Max(), 1.5);
        return Task.CompletedTask;
    }

    public static Task WithManyLimits(Scoreboard board)
    {
        static string Sum(int count, Func<int, string> term) => string.Join(" + ", Enumerable.Range(0, count).Select(term));
        static string Load(int row, int count) => Sum(count, i => $"{1 + (((row * 7) + (i * i * 3) + (row * i)) % 11)}*x{i}");
        (string Name, int Variables, string Type, IEnumerable<string> Constraints)[] cases =
        [
            ("50 variables, 50 known constraints", 50, "continuous",
                Enumerable.Range(0, 50).Select(row => $"{Load(row, 50)} + x{row}^2 <= 900")),
            ("50 variables, 50 random constraints", 50, "continuous",
                Enumerable.Range(0, 50).Select(row => $"mean(X^2*({Load(row, 50)})) <= 900")),
            ("30 integers, 2 constraints", 30, "integer", [$"{Load(1, 30)} <= 600", $"mean(X^2*({Load(2, 30)})) <= 600"]),
        ];
        foreach ((string name, int count, string type, IEnumerable<string> constraints) in cases)
        {
            string text = JsonSerializer.Serialize(new
            {
                variables = Enumerable.Range(0, count).Select(i => new { name = $"x{i}", start = 1, min = 0, max = 20, type }),
                inputs = new[] { new { name = "X", distribution = "normal", mean = 1, sd = 0.2 } },
                minimize = $"mean({Sum(count, i => $"(x{i} + 0.3*x{(i + 1) % count} - {3 + (i % 7)}*X^2)^2")})",
                constraints,
            });
            (double time, SolverState end, _) = Measure(new Subject(name, text, null).Read(10_000));
            board.AtMost($"{name}: ms of solver time a round, of {end.Rounds}", time / end.Rounds, 1000);
        }

        return Task.CompletedTask;
    }

    private static (double Milliseconds, SolverState End, int[] Sizes) Measure(Problem problem)
    {
        Coordinator coordinator = new(problem.Plan);
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        List<int> sizes = [];
        Stopwatch clock = new();
        RunProgress run = new(coordinator, coordinator.Start());
        while (run.Ledger is { } ledger)
        {
            foreach ((int request, CallRange calls) in ledger.Open.ToArray())
            {
                BlockResult result = runner.Run(problem.Plan.Seed, ledger.Round.Requests[request], calls, () => false, default);
                clock.Start();
                run.Record(request, result);
                clock.Stop();
            }

            sizes.Add(JsonSerializer.SerializeToUtf8Bytes(run.State).Length);
        }

        return (clock.Elapsed.TotalMilliseconds, run.State, [.. sizes]);
    }
}
