using Sastro.Benchmarks.FewCalls;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>Whether <c>settled</c> agrees with the share of the start's gap that is truly left.</summary>
internal static class SettledRuns
{
    public static Task Agree(Scoreboard board)
    {
        Judge(board, "Moré–Wild", OnLeastSquares("more-wild.json"));
        Judge(board, "held out", OnLeastSquares("held-out.json"));
        Judge(board, "listed and own problems",
            from subject in OwnProblems.All[..^1].Concat(ListedProblems.WithPeer.Select(each => each.Subject))
            from budget in (long[])[50, 200, 2000]
            from exposure in Enum.GetValues<Exposure>()
            let problem = subject.Read(budget)
            from seed in Enumerable.Range(1, 3)
            select new Case(problem with { Plan = problem.Plan with { Seed = seed } }, exposure,
                point => subject.Gap(point) / subject.Gap(problem.Plan.Start())));
        return Task.CompletedTask;
    }

    private static IEnumerable<Case> OnLeastSquares(string file) =>
        from problem in LeastSquares.Read(file)
        from k in (int[])[5, 25, 100]
        from noise in Enum.GetValues<ResidualNoise>()
        from givesResiduals in (bool[])[false, true]
        where k < 100 || !givesResiduals
        select new Case(problem.Parse(givesResiduals, noise, k, 1), Exposure.Declared, problem.GapAt);

    private static void Judge(Scoreboard board, string name, IEnumerable<Case> cases)
    {
        (double Gap, bool? Settled)[] runs =
        [
            .. from each in cases.AsParallel()
               let result = Subject.Result(each.Problem, each.Exposure)
               select (each.GapAt([.. result.Solution.Values]), result.Settled),
        ];
        (double Gap, bool? Settled)[] far = [.. runs.Where(run => run.Gap > 0.1)], near = [.. runs.Where(run => run.Gap < 1e-3)];
        board.AtLeast($"{name}: false in {far.Length} runs with over 10% left, %", far.Average(run => run.Settled == false ? 100 : 0), 90);
        board.AtLeast($"{name}: true in {near.Length} runs with under 0.1% left, %", near.Average(run => run.Settled == true ? 100 : 0), 80);
    }

    private sealed record Case(Problem Problem, Exposure Exposure, Func<double[], double> GapAt);
}
