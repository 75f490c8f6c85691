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

    public static string[][] FinalValues(Study study, StudyProblem problem) =>
    [
        ["Solver", "Runs", "Median gap", "95% interval", "Mean value", "95% interval", .. IfLimited(problem, "Not allowed")],
        .. problem.Results.Select(result => (string[])
        [
            result.Solver,
            result.Failed + result.Infeasible == 0 ? Count(study.Repeats)
                : $"{Count(study.Repeats - result.Failed - result.Infeasible)} of {Count(study.Repeats)}",
            .. Cells(result.MedianGap, Gap),
            .. Cells(result.MeanValue, value => Number(value, DigitsOf(result.MeanValue))),
            .. IfLimited(problem, Count(result.Infeasible)),
        ]),
    ];

    public static string[][] MedianGaps(Study study) =>
    [
        ["Problem", .. study.Solvers],
        .. study.Problems.Select(problem =>
            (string[])[problem.Name, .. problem.Results.Select(result => Gap(result.MedianGap?.Value))]),
    ];

    public static string Solved(double tolerance) => $"Runs whose gap is at most {Percent(tolerance)} of the start's";

    public static string[][] Solved(IEnumerable<Profile> profiles)
    {
        int[] steps = [10, 25, 50, StudyAnalysis.Steps];
        return
        [
            ["Budget used", .. steps.Select(step => Percent((double)step / StudyAnalysis.Steps))],
            .. profiles.Select(profile => (string[])[profile.Solver, .. steps.Select(step => Percent(profile.Solved[step]))]),
        ];
    }

    private static string[] IfLimited(StudyProblem problem, string cell) => problem.Constraints.Count > 0 ? [cell] : [];

    private static string Gap(double? gap) =>
        gap is null or 0 or (>= 1 and < 999) ? Number(gap, 3) : FormattableString.Invariant($"{gap:0.0e+0}");

    private static int DigitsOf(Statistic? mean) =>
        mean is { Low: { } low, High: { } high } && low < high && Digits(mean.Value, low, high) is <= 12 and var digits
            ? digits : 7;

    private static string[] Cells(Statistic? statistic, Func<double?, string> format) =>
        [format(statistic?.Value), statistic?.Low is null ? "-" : $"{format(statistic.Low)} to {format(statistic.High)}"];
}
