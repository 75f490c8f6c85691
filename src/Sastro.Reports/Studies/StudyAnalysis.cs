using static Sastro.Reports.Figures;

namespace Sastro.Reports.Studies;

/// <summary>Turns scored runs into gaps, mean curves, final values and solvability profiles.</summary>
internal static class StudyAnalysis
{
    /// <summary>Curves and profiles have a point at each of this many shares of the budget, and one at none.</summary>
    public const int Steps = 100;

    /// <param name="problems">Without their results.</param>
    /// <param name="runs">Every solver and seed on every problem, without gaps.</param>
    /// <param name="tolerances">A run is solved while its gap is at most this share of the start's.</param>
    public static Study Of(IEnumerable<StudyProblem> problems, IReadOnlyList<StudyRun> runs, IReadOnlyList<double> tolerances)
    {
        ILookup<string, StudyRun> runsOf = runs.ToLookup(run => run.Problem);
        StudyProblem[] measured = [.. problems.AsParallel().AsOrdered().Select(each => Summarize(each, [.. runsOf[each.Name]]))];
        var byName = measured.ToDictionary(problem => problem.Name);
        StudyProblem[] profiled = [.. measured.Where(HasRoomToImprove)];
        string[] solvers = [.. runs.Select(run => run.Solver).Distinct()];
        return new()
        {
            Solvers = solvers,
            Repeats = runs.Count / (solvers.Length * measured.Length),
            Warnings = [.. measured.SelectMany(problem => Warnings(problem, [.. runsOf[problem.Name]]))],
            Problems = measured,
            Profiles = profiled.Length == 0 ? []
                : [.. tolerances.SelectMany(share => solvers.Select(solver => Profile(share, solver)))],
            Runs = [.. runs.Select(run => run with { Gap = run.Value is { } value ? byName[run.Problem].GapOf(value) : null })],
        };

        Profile Profile(double tolerance, string solver)
        {
            (StudyProblem Problem, StudyRun Run)[] own =
                [.. from problem in profiled from run in runsOf[problem.Name] where run.Solver == solver select (problem, run)];
            IEnumerable<int> solved = Enumerable.Range(0, Steps + 1)
                .Select(step => own.Count(each => IsSolved(each.Problem, each.Run, step, tolerance)));
            return new(tolerance, solver, [.. solved.Select(count => (double)count / own.Length)]);
        }
    }

    private static long CallsAt(int step, long budget) => (long)((Int128)budget * step / Steps);

    private static bool HasRoomToImprove(StudyProblem problem) => problem.Baseline is { } start && problem.GapOf(start) > 0;

    private static bool IsSolved(StudyProblem problem, StudyRun run, int step, double tolerance) =>
        run.Value is not null && HeldAt(run, CallsAt(step, problem.Budget)) is { Feasible: true } held
        && problem.GapOf(held.Value) <= tolerance * problem.GapOf(problem.Baseline!.Value);

    private static Score HeldAt(StudyRun run, long calls)
    {
        int held = 0;
        while (held + 1 < run.Progress.Count && run.Progress[held + 1].Calls <= calls)
        {
            held++;
        }

        return run.Progress[held];
    }

    private static StudyProblem Summarize(StudyProblem problem, StudyRun[] runs)
    {
        Score[] held = [.. runs.SelectMany(run => run.Progress)];
        bool startIsRefused = held.Any(score => score is { Calls: 0, Feasible: false });
        double? start = startIsRefused ? null : problem.StartValue;
        double?[] allowed = [start, .. held.Where(score => score.Feasible).Select(score => score.Value)];

        // A point on the way may break a limit by too little for the scoring draws to show, and must not set the mark.
        double?[] marks = problem.Constraints.Count == 0 ? allowed : [start, .. runs.Select(run => run.Value)];
        double? best = problem.Optimum ?? (problem.IsMaximized ? marks.Max() : marks.Min());
        problem = problem with
        {
            Best = best,
            Worst = best is null ? null : problem.IsMaximized ? allowed.Min() : allowed.Max(),
            StartIsRefused = startIsRefused,
        };
        SolverSummary[] results = [.. runs.GroupBy(run => run.Solver).Select(own => Summarize(problem, own.Key, [.. own]))];
        return problem with { Results = results };
    }

    private static SolverSummary Summarize(StudyProblem problem, string solver, StudyRun[] runs)
    {
        StudyRun[] scored = [.. runs.Where(run => run.Value is not null)];
        int infeasible = runs.Count(run => run.Feasible == false);
        return new(
            solver,
            runs.Length - scored.Length - infeasible,
            infeasible,
            Intervals.Mean([.. scored.Select(run => run.Value!.Value)]),
            Intervals.Median([.. runs.Select(run => run.Value is { } value ? problem.GapOf(value) : double.PositiveInfinity)]),
            Agreement.Of(problem.Variables, scored),
            scored.Length == 0 ? [] : Curve(problem, scored));
    }

    private static List<CurvePoint> Curve(StudyProblem problem, StudyRun[] runs)
    {
        BootstrapBand band = new(runs.Length);
        List<CurvePoint> curve = [];
        double[] before = [];
        foreach (long calls in Enumerable.Range(0, Steps + 1).Select(step => CallsAt(step, problem.Budget)).Distinct())
        {
            double[] values =
                [.. runs.Select(run => HeldAt(run, calls)).Select(held => held.Feasible ? held.Value : problem.Worst!.Value)];
            curve.Add(values.SequenceEqual(before) ? curve[^1] with { Calls = calls } : band.At(calls, values));
            before = values;
        }

        return curve;
    }

    private static IEnumerable<string> Warnings(StudyProblem problem, StudyRun[] runs)
    {
        StudyRun[] refused = [.. runs.Where(run => run.Feasible == false)];
        if (refused.Length > 0)
        {
            yield return $"{problem.Name}: {Count(refused.Length)} of {Count(runs.Length, "run")} gave no answer that is "
                + "allowed. They count as unsolved, rank last in the median, and are left out of the mean and the curve. "
                + $"The first is {refused[0].Id}: {refused[0].Message}.";
        }

        StudyRun[] failed = [.. runs.Where(run => run is { Value: null, Feasible: not false })];
        if (failed.Length > 0)
        {
            yield return $"{problem.Name}: {Count(failed.Length)} of {Count(runs.Length, "run")} gave no result. They count as "
                + "unsolved, rank last in the median, and are left out of the mean and the curve. "
                + $"The first is {failed[0].Id}: {failed[0].Message}";
        }

        if (!HasRoomToImprove(problem))
        {
            string cause = problem.StartValue is null ? "its start has no score"
                : problem.StartIsRefused ? "its start is not allowed, and no two allowed points differ in score"
                : problem.Optimum is null ? "no run improved on its start"
                : "it starts at its optimum";
            yield return $"{problem.Name}: {cause}, so it is left out of the solvability profiles.";
        }
    }
}
