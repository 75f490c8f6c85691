using System.Diagnostics;
using Sastro.Benchmarks.Gaps;
using Sastro.Core.Forecasting;
using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Benchmarks;

/// <summary>How far the forecast of rounds is from the rounds that runs take.</summary>
internal static class Forecasts
{
    public static Task MeasureAsync(Scoreboard board)
    {
        List<(double Factor, double Seconds)> cases = [];
        foreach (Subject subject in OwnProblems.All)
        {
            foreach ((long budget, int? slots) in ((long, int?)[])[(300, null), (2000, null), (2000, 64), (20_000, null)])
            {
                Problem problem = subject.Read(budget);
                SearchPlan plan = problem.Plan with { Parallel = slots };
                var clock = Stopwatch.StartNew();
                double expected = Forecast.Of(plan).Rounds, seconds = clock.Elapsed.TotalSeconds;
                double taken = InProcessDriver.Run(plan, problem.CreateEvaluator).State.Waits;
                Scoreboard.Note(
                    $"{subject.Name}, {budget:N0} calls, parallel {slots ?? 1}: {expected} rounds forecast, and taken", taken);
                cases.Add((Math.Max(expected / taken, taken / expected), seconds));
            }
        }

        Scoreboard.Note($"the median factor between forecast and rounds in {cases.Count} runs",
            Scoreboard.Median(cases.Select(each => each.Factor)));
        Scoreboard.Note("within a factor of 2, %", cases.Average(each => each.Factor <= 2 ? 100 : 0));
        Scoreboard.Note("within a factor of 3, %", cases.Average(each => each.Factor <= 3 ? 100 : 0));
        Scoreboard.Note("the worst factor", cases.Max(each => each.Factor));
        Scoreboard.Note("the longest forecast, s", cases.Max(each => each.Seconds));
        return Task.CompletedTask;
    }
}
