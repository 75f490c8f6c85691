namespace Sastro.Benchmarks.Gaps;

/// <summary>Problems with constraints or discrete variables. An answer is allowed if it truly meets every constraint.</summary>
internal static class LimitedProblems
{
    private const int Seeds = 20;

    private static readonly (string Name, double Best)[] Constrained =
        [("mix", 0.0626033), ("beam", 8.6932), ("stall", 249.573), ("tail", 878.428), ("tank", 1493.56)];

    private static readonly (string Name, double Best)[] Integer =
        [("staff", 5056), ("valley", 4.563), ("spares", 1.34581), ("plant", 752.224)];

    private static readonly (string Name, double Target, int Calls)[] Testbed =
        [("facsize1", 610, 100_000), ("facsize2", 0.83, 100_000), ("san2", 19.5, 100_000), ("dualsourcing", 3200, 1000)];

    public static Task WithConstraints(Scoreboard board) => Gaps(board, "constrained", Constrained, 1.5, 0.5);

    public static Task WithIntegers(Scoreboard board) => Gaps(board, "integer", Integer, 2.5, 1);

    public static Task OnTheTestbed(Scoreboard board)
    {
        foreach ((string name, double target, int calls) in Testbed)
        {
            var judge = Judge.Of($"problems/testbed/{name}.json", calls);
            (double Aim, bool IsAllowed)[] ends = judge.Score(judge.Solve(Seeds));
            Action<string, double, double> hold = judge.Problem.Plan.Goal == Goal.Maximize ? board.AtLeast : board.AtMost;
            hold($"{name}: the median", Scoreboard.Median(ends.Select(end => end.Aim)), target);
            board.AtLeast($"{name}: allowed, of {Seeds}", ends.Count(end => end.IsAllowed), 16);
        }

        return Task.CompletedTask;
    }

    public static Task AtEachConfidence(Scoreboard board)
    {
        Judge[] judges =
        [
            .. Constrained.Select(each => Judge.Of($"problems/constrained/{each.Name}.json", 1 << 20))
                .Concat(Integer.Select(each => Judge.Of($"problems/integer/{each.Name}.json", 1 << 20)))
                .Concat(Testbed.Select(each => Judge.Of($"problems/testbed/{each.Name}.json", each.Calls)))
                .Where(judge => judge.Problem.Plan.Aim.HasRandomConstraints),
        ];
        foreach (double confidence in (double[])[0.9, 0.99])
        {
            double share = judges
                .SelectMany(judge =>
                    judge.Score(judge.Solve(Seeds, plan => plan with { Aim = plan.Aim with { Confidence = confidence } })))
                .Average(end => end.IsAllowed ? 1 : 0);
            board.AtLeast($"the share allowed at {confidence}, on {judges.Length} problems", share, confidence - 0.05);
        }

        return Task.CompletedTask;
    }

    private static Task Gaps(Scoreboard board, string folder, (string Name, double Best)[] problems, double each, double average)
    {
        List<double> medians = [];
        foreach ((string name, double best) in problems)
        {
            var judge = Judge.Of($"problems/{folder}/{name}.json", 1 << 20);
            (double Aim, bool IsAllowed)[] ends = judge.Score(judge.Solve(Seeds));
            double[] gaps = [.. ends.Select(end => 100 * judge.Problem.Plan.Sign() * (end.Aim - best) / best)];
            medians.Add(Scoreboard.Median(gaps));
            board.AtLeast($"{name}: allowed, of {Seeds}", ends.Count(end => end.IsAllowed), 16);
            board.AtMost($"{name}: the median gap in % (the worst is {gaps.Max():G2})", medians[^1], each);
        }

        board.AtMost("the mean of those medians", medians.Average(), average);
        return Task.CompletedTask;
    }
}
