using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>A run finds the best optimum if it ends within 2% of it.</summary>
internal static class SeveralOptima
{
    private static readonly (string Name, double Best)[] Problems =
        [("hartmann", -3.31892), ("shekel", -9.27902), ("goldstein", 3.27893), ("ripples", 1.44085)];

    public static Task Found(Scoreboard board)
    {
        foreach ((long budget, double target) in ((long, double)[])[(2500, 90), (10_000, 95)])
        {
            List<double> shares = [];
            foreach ((string name, double best) in Problems)
            {
                var judge = Judge.Of($"problems/global/{name}.json", 1 << 14);
                shares.Add(judge.Aims(judge.Solve(Subject.Seeds, plan => plan with { Budget = budget }))
                    .Average(aim => aim - best <= 0.02 * Math.Abs(best) ? 100 : 0));
                Scoreboard.Note($"{name}, {budget:N0} calls", shares[^1]);
            }

            board.AtLeast($"% of all runs that find the best at {budget:N0} calls", shares.Average(), target);
        }

        return Task.CompletedTask;
    }

    /// <summary>It costs at most three times the calls if it does as well with that many.</summary>
    public static Task WithOneOptimum(Scoreboard board)
    {
        List<double> ratios = [];
        foreach (Subject subject in ListedProblems.WithPeer.Select(listed => listed.Subject).Concat(OwnProblems.All[..^1]))
        {
            Problem problem = subject.Read(6000);
            if (problem.Plan.Variables.All(variable => variable is { Min: not null, Max: not null }))
            {
                ratios.Add(
                    Scoreboard.Median(new Judge(problem, 0).Solve(Subject.Seeds, plan => plan with { Search = SearchKind.Global })
                    .Select(end => Math.Max(Subject.Floor, subject.Gap(end.Incumbent)))) / subject.MedianGap(2000));
                Scoreboard.Note($"{subject.Name}: the gap of global at 6,000 calls over that of local at 2,000", ratios[^1]);
            }
        }

        board.AtMost($"geometric mean of {ratios.Count} problems", Math.Exp(ratios.Average(Math.Log)), 1);
        return Task.CompletedTask;
    }
}
