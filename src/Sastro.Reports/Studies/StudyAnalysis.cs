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

    private static bool HasRoomToImprove(StudyProblem problem) => problem.StartValue is { } start && problem.GapOf(start) > 0;

    private static bool IsSolved(StudyProblem problem, StudyRun run, int step, double tolerance) =>
        run.Value is not null
        && problem.GapOf(ValueAt(run, CallsAt(step, problem.Budget))) <= tolerance * problem.GapOf(problem.StartValue!.Value);

    private static double ValueAt(StudyRun run, long calls)
    {
        int held = 0;
        while (held + 1 < run.Progress.Count && run.Progress[held + 1].Calls <= calls)
        {
            held++;
        }

        return run.Progress[held].Value;
    }

    private static StudyProblem Summarize(StudyProblem problem, StudyRun[] runs)
    {
        IEnumerable<double?> scores =
            runs.SelectMany(run => run.Progress).Select(score => (double?)score.Value).Append(problem.StartValue);
        problem = problem with { Best = problem.Optimum ?? (problem.IsMaximized ? scores.Max() : scores.Min()) };
        SolverSummary[] results = [.. runs.GroupBy(run => run.Solver).Select(own => Summarize(problem, own.Key, [.. own]))];
        return problem with { Results = results };
    }

    private static SolverSummary Summarize(StudyProblem problem, string solver, StudyRun[] runs)
    {
        StudyRun[] scored = [.. runs.Where(run => run.Value is not null)];
        return new(
            solver,
            runs.Length - scored.Length,
            Intervals.Mean([.. scored.Select(run => run.Value!.Value)]),
            Intervals.Median([.. runs.Select(run => run.Value is { } value ? problem.GapOf(value) : double.PositiveInfinity)]),
            scored.Length == 0 ? [] : Curve(problem.Budget, scored));
    }

    private static List<CurvePoint> Curve(long budget, StudyRun[] runs)
    {
        BootstrapBand band = new(runs.Length);
        List<CurvePoint> curve = [];
        double[] before = [];
        foreach (long calls in Enumerable.Range(0, Steps + 1).Select(step => CallsAt(step, budget)).Distinct())
        {
            double[] values = [.. runs.Select(run => ValueAt(run, calls))];
            curve.Add(values.SequenceEqual(before) ? curve[^1] with { Calls = calls } : band.At(calls, values));
            before = values;
        }

        return curve;
    }

    private static IEnumerable<string> Warnings(StudyProblem problem, StudyRun[] runs)
    {
        StudyRun[] failed = [.. runs.Where(run => run.Value is null)];
        if (failed.Length > 0)
        {
            yield return $"{problem.Name}: {Count(failed.Length)} of {Count(runs.Length, "run")} gave no result. They count as "
                + "unsolved, rank last in the median, and are left out of the mean and the curve. "
                + $"The first is {failed[0].Id}: {failed[0].Message}";
        }

        if (!HasRoomToImprove(problem))
        {
            string cause = problem.StartValue is null ? "its start has no score"
                : problem.Optimum is null ? "no run improved on its start"
                : "it starts at its optimum";
            yield return $"{problem.Name}: {cause}, so it is left out of the solvability profiles.";
        }
    }
}
