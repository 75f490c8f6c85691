using static Sastro.Reports.Figures;

namespace Sastro.Reports.Studies;

/// <summary>The sentences and tables that the terminal and the page share. A table's first row is its header.</summary>
internal static class StudyText
{
    public static string Scope(Study study) =>
        $"{Count(study.Problems.Count, "problem")}, {Count(study.Solvers.Count, "solver")} and {Count(study.Repeats, "seed")}: "
        + $"{Count(study.Runs.Count, "run")} of {Count(study.Calls, "call")} in all. "
        + (study.ScoringCalls > 0 ? $"Scoring took {Count(study.ScoringCalls)} more." : "Scoring took no calls.");

    public static string[] Describe(StudyProblem problem) =>
    [
        $"To {problem.Goal} in {Count(problem.Budget, "call")}, from a value of {Number(problem.StartValue, 7)}"
            + (problem.StartIsRefused ? " at a start that is not allowed." : "."),
        problem.ScoreSamples is { } samples
            ? $"Scores are means of the same {Count(samples)} fresh draws, and took {Count(problem.ScoringCalls, "call")}."
                + (problem.ScoreError > 0
                    ? $" The intervals leave out their standard error of about {Number(problem.ScoreError, 2)}."
                    : "")
            : "Scores are exact.",
        problem.Optimum is { } optimum
            ? $"Gaps are from the optimum, {Number(optimum, 7)}."
            : problem is { Best: null, StartIsRefused: true } ? "No answer is allowed, so there are no gaps."
            : $"The optimum is unknown: gaps are from the best score in this study, {Number(problem.Best, 7)}.",
        .. problem.StartIsRefused && problem.Worst is { } worst
            ? [$"In the curves, a point that is not allowed counts as the worst that is, {Number(worst, 7)}."]
            : Array.Empty<string>(),
        .. problem.ScoreError > 0
            ? ["The sample's best point is not quite the true one, so gaps level off. More --score-samples lower that floor."]
            : Array.Empty<string>(),
    ];

    public static string[][] FinalValues(Study study, StudyProblem problem)
    {
        (Func<double, string> gap, Precision value) = (GapFormat(study), PrecisionOfMeans(problem));
        return
        [
            [
                "Solver", "Runs", "Median gap", "95% interval", "Mean value", "95% interval", .. IfLimited(problem, "Not allowed"),
                "Seeds that agree",
            ],
            .. problem.Results.Select(result => (string[])
            [
                result.Solver,
                result.Failed + result.Infeasible == 0 ? Count(study.Repeats)
                    : $"{Count(study.Repeats - result.Failed - result.Infeasible)} of {Count(study.Repeats)}",
                .. Cells(result.MedianGap, gap),
                .. Cells(result.MeanValue, value.Write),
                .. IfLimited(problem, Count(result.Infeasible)),
                AgreementText.Share(result.Agreement),
            ]),
        ];
    }

    public static string[][] MedianGaps(Study study)
    {
        Func<double, string> gap = GapFormat(study);
        return
        [
            ["Problem", .. study.Solvers],
            .. study.Problems.Select(problem =>
                (string[])[problem.Name, .. problem.Results.Select(result => Cells(result.MedianGap, gap)[0])]),
        ];
    }

    public static string Solved(double tolerance) => $"Runs whose gap is at most {Percent(tolerance)} of the start's";

    public static string[][] Solved(IEnumerable<Profile> profiles)
    {
        int[] steps = [10, 25, 50, StudyAnalysis.Steps];
        return
        [
            ["Budget used", .. steps.Select(step => Percent((double)step / StudyAnalysis.Steps))],
            .. profiles.Select(profile => (string[])[profile.Solver, .. steps.Select(step => Whole(profile.Solved[step]))]),
        ];

        // Only all is 100%, and only none is 0%.
        static string Whole(double share) => Percent(share is 0 or 1 ? share : Math.Clamp(Math.Round(share, 2), 0.01, 0.99));
    }

    private static string[] IfLimited(StudyProblem problem, string cell) => problem.Constraints.Count > 0 ? [cell] : [];

    /// <summary>One format for every gap of a study: plain decimals if they all suit that, and else powers of ten.</summary>
    private static Func<double, string> GapFormat(Study study)
    {
        double[] gaps =
        [
            .. study.Problems.SelectMany(problem => problem.Results).Select(result => result.MedianGap)
                .SelectMany(gap => (double?[])[gap?.Value, gap?.Low, gap?.High]).OfType<double>().Where(gap => gap > 0),
        ];
        return gaps.Any(gap => gap is < 1e-3 or >= 1e4) ? gap => gap == 0 ? "0" : FormattableString.Invariant($"{gap:0.0e+0}")
            : Precision.Of(gaps.DefaultIfEmpty(10).Min(), 2).OrFiner(new(0)).Write;
    }

    /// <summary>Enough for the narrowest interval, up to the seven digits that the other scores have.</summary>
    private static Precision PrecisionOfMeans(StudyProblem problem)
    {
        Statistic[] means = [.. problem.Results.Select(result => result.MeanValue).OfType<Statistic>()];
        double? narrowest = means.Select(mean => (mean.High - mean.Low) / 2).Where(halfWidth => halfWidth > 0).Min();
        return Precision.Of(means.Select(mean => Math.Abs(mean.Value)).DefaultIfEmpty().Max(), 7)
            .OrCoarser(narrowest is { } size ? Precision.Of(size, 2) : means.All(mean => double.IsInteger(mean.Value)) ? new(0) : null);
    }

    private static string[] Cells(Statistic? statistic, Func<double, string> format)
    {
        string Cell(double? value) => value is { } known ? format(known) : "-";
        return [Cell(statistic?.Value), statistic?.Low is null ? "-" : $"{Cell(statistic.Low)} to {Cell(statistic.High)}"];
    }
}
