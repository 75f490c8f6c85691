namespace Sastro.Benchmarks.Gaps;

/// <summary>Run files that are solved as they stand, with their own budgets and simulators.</summary>
internal static class WholeFiles
{
    public static Task Ambulance(Scoreboard board)
    {
        var judge = Judge.Of("problems/testbed/ambulance.json", 1500);
        double[] aims = judge.Aims(judge.Solve(40));
        board.AtMost("response time, median of 40 seeds", Scoreboard.Median(aims), 8.9);
        board.AtMost("the worst seed", aims.Max(), 9.5);
        return Task.CompletedTask;
    }

    /// <summary>The best is the least that any run reaches, among them one of twenty times the budget.</summary>
    public static Task Epidemic(Scoreboard board)
    {
        var judge = Judge.Of("examples/epidemic/run.json", 2000);
        double[] losses = judge.Aims(judge.Solve(20));
        double best = Math.Min(losses.Min(), judge.Aims(judge.Solve(1, plan => plan with { Budget = 10_000 }))[0]);
        double start = judge.Aim(judge.Problem.Plan.Start());
        double[] closed = [.. losses.Select(loss => 100 * (start - loss) / (start - best))];
        board.AtLeast("% of the gap closed in 500 calls, median of 20 seeds", Scoreboard.Median(closed), 99);
        Scoreboard.Note("the worst seed", closed.Min());
        return Task.CompletedTask;
    }
}
