using MathNet.Numerics.Statistics;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>Whether each variable's range holds the true optimum, on smooth noisy problems with closed forms.</summary>
internal static class KnownOptima
{
    private const int Seeds = 40;
    private const string Normals = """
        {"name": "U", "distribution": "normal", "mean": 0, "sd": 1}, {"name": "V", "distribution": "normal", "mean": 0, "sd": 1}
        """;

    private static (Subject Subject, double[] Best)[] Problems =>
    [
        (Own("skewed"), [Math.Cbrt(4) - 1 + (Math.Log(2) / 2), Math.Cbrt(4) - 1 - (Math.Log(2) / 2)]),
        (Own("valley"), [1, 1, 1, 1, 1]),
        (Own("on-bounds"), [0, 1, 2]),
        (OwnProblems.Crowd(8), [.. Enumerable.Repeat(1 / 0.7, 8)]),
        (Stated("ratio", "\"minimize\": \"mean((a - U)^2 + exp(V/2 - 1/8)*(b - 2)^2 + 3)/mean(a + U/4)\""), [2, 2]),
        (Stated("spread", "\"minimize\": \"mean(a*(U - 1) + b*(V - 2)) + variance(a*U + b*V)/2\""), [1, 2]),
        (Stated("calibration", "\"minimize\": \"(mean(a*b*exp(U/3 - 1/18)) - 6)^2 + (mean(b + V^2) - 4)^2\""), [2, 3]),
        (Stated("known limit", "\"minimize\": \"mean((a - 3 - U)^2 + (b - 3 - V^2)^2)\", \"constraints\": [\"a + b <= 4\"]"), [1.5, 2.5]),
        (Stated("random limit", "\"minimize\": \"a + 4*b\", \"constraints\": [\"mean(exp(U/3 - 1/18)/a + (1 + V/4)/b) <= 1\"]"), [3, 1.5]),
    ];

    public static Task Cover(Scoreboard board)
    {
        (int Runs, int Ranges, int Covered, double Width)[] cells =
        [
            .. from problem in Problems
               from exposure in Enum.GetValues<Exposure>()
               from budget in (long[])[500, 5000]
               select Measure(problem.Subject, problem.Best, exposure, budget),
        ];
        double ranges = cells.Sum(cell => cell.Ranges);
        Scoreboard.Note("variables that have a range, %", 100 * ranges / cells.Sum(cell => cell.Runs));
        board.AtLeast("ranges that hold the true optimum, %", 100 * cells.Sum(cell => cell.Covered) / ranges, 90);
        double[] widths = [.. cells.Select(cell => cell.Width).Where(double.IsFinite)];
        board.AtMost("width over that of 95% of the answers, median case", widths.Median(), 3);
        Scoreboard.Note("the same, widest case", widths.Max());
        return Task.CompletedTask;
    }

    private static (int Runs, int Ranges, int Covered, double Width) Measure(
        Subject subject, double[] best, Exposure exposure, long budget)
    {
        Problem problem = subject.Read(budget);
        RunResult[] runs = [.. Enumerable.Range(1, Seeds).AsParallel()
            .Select(seed => Subject.Result(problem with { Plan = problem.Plan with { Seed = seed } }, exposure))];
        (VariableResult Range, double Best, double Scatter)[] ranges =
        [
            .. from variable in problem.Plan.Variables.Zip(best)
               let scatter = 2 * 1.96 * runs.Select(run => run.Solution[variable.First.Name] - variable.Second).RootMeanSquare()
               from run in runs
               where run.Variables[variable.First.Name].Low is not null
               select (run.Variables[variable.First.Name], variable.Second, scatter),
        ];
        int covered = ranges.Count(each => each.Range.Low <= each.Best && each.Best <= each.Range.High);
        double width = ranges.Where(each => each.Scatter > 0).Select(each => (each.Range.High - each.Range.Low) / each.Scatter).Median();
        Console.WriteLine($"    {subject.Name,-13} {exposure,-12} {budget,5}: {100.0 * ranges.Length / Seeds / best.Length,3:F0}% have a range, "
            + $"{100.0 * covered / ranges.Length,3:F0}% hold, width {width:F1}");
        return (Seeds * best.Length, ranges.Length, covered, width);
    }

    private static Subject Own(string name) => OwnProblems.All.Single(subject => subject.Name == name);

    private static Subject Stated(string name, string aim) => new(
        name,
        $$"""
        {"variables": [{"name": "a", "start": 4.3, "min": 0.5, "max": 7}, {"name": "b", "start": 4.1, "min": 0.5, "max": 6}],
         "inputs": [{{Normals}}], {{aim}}}
        """,
        null);
}
