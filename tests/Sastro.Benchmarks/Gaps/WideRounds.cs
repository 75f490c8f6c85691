using Sastro.Benchmarks.FewCalls;
using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>What a plan for 64 slots gains in rounds and costs in accuracy.</summary>
internal static class WideRounds
{
    public static Task WithoutNoise(Scoreboard board)
    {
        (double Gap, long Rounds)[] ends =
            [.. LeastSquares.Read("more-wild.json").AsParallel().Select(each => each.InWideRounds(64, 768))];
        board.AtLeast("Moré–Wild, % solved in 768 calls", ends.Average(end => end.Gap <= 1e-3 ? 100 : 0), 87);
        board.AtMost("the most rounds", ends.Max(end => end.Rounds), 14);
        Scoreboard.Note("held out, % solved",
            LeastSquares.Read("held-out.json").AsParallel().Average(each => each.InWideRounds(64, 768).Gap <= 1e-3 ? 100 : 0));
        return Task.CompletedTask;
    }

    public static Task WithNoise(Scoreboard board)
    {
        List<double> ratios = [];
        foreach (Subject subject in ListedProblems.WithPeer.Select(listed => listed.Subject).Concat(OwnProblems.All))
        {
            Problem problem = subject.Read(2000);
            (double Gap, double Rounds) Median(int? slots)
            {
                SolverState[] ends = new Judge(problem, 0).Solve(Subject.Seeds, plan => plan with { Parallel = slots });
                return (Scoreboard.Median(ends.Select(end => Math.Max(Subject.Floor, subject.Gap(end.Incumbent)))),
                    Scoreboard.Median(ends.Select(end => (double)end.Waits)));
            }

            ((double wide, double few), (double narrow, double many)) = (Median(64), Median(null));
            ratios.Add(wide / narrow);
            Scoreboard.Note($"{subject.Name}: the gap in {few} rounds over that in {many}", ratios[^1]);
        }

        board.AtMost($"geometric mean of {ratios.Count} problems", Math.Exp(ratios.Average(Math.Log)), 3);
        return Task.CompletedTask;
    }
}
