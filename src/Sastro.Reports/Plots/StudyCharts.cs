using Sastro.Reports.Studies;

namespace Sastro.Reports.Plots;

/// <summary>A study's charts. A solver has the same pen in all of them.</summary>
internal static class StudyCharts
{
    /// <summary>
    /// A gap under this share of the start's is lost in rounding, and is drawn there to leave room for the rest.
    /// </summary>
    private const double LeastShareOfStart = 1e-16;

    /// <summary>A gap over this many times the start's is drawn there, or one run's detour would flatten every curve.</summary>
    private const double MostTimesStart = 100;

    /// <summary>Null unless a curve or a band is cut off.</summary>
    public static string? CutNote(StudyProblem problem) =>
        problem.Results.SelectMany(result => result.Curve).SelectMany(point => (double[])[point.Mean, point.Low, point.High])
            .Any(value => Cut(problem, value) != value)
            ? $"A run strayed far. The plots are cut off at {Figures.Number(MostTimesStart)} times the start's gap."
            : null;

    public static Chart Values(StudyProblem problem)
    {
        // With an optimum of zero, a log scale would only repeat the chart of gaps.
        Line[] lines = Lines(problem, value => Cut(problem, value));
        return new("calls", "mean objective", lines) { Y = Scale.Fit(Chart.Heights(lines), mayBeLog: problem.Best != 0) };
    }

    public static Chart Gaps(StudyProblem problem)
    {
        double least = LeastShareOfStart * (problem.Baseline is { } start ? problem.GapOf(start) : 0);
        Line[] lines = Lines(problem, value => problem.GapOf(Cut(problem, value)));

        // The best run of a study with no known optimum has a gap of zero, which says nothing of how deep the axis should go.
        IEnumerable<double> gaps =
            Chart.Heights(lines).Select(gap => gap == 0 && problem.Optimum is null ? 0 : Math.Max(gap, least));
        return new("calls", problem.Optimum is null ? "mean gap to the best found" : "mean gap", lines)
        {
            Y = Scale.Fit(gaps, mayBeLog: true),
        };
    }

    public static Chart Solvability(IEnumerable<Profile> profiles)
    {
        Scale percent = Scale.Fit([0, 100], mayBeLog: false);
        IEnumerable<Line> lines = profiles.Select(profile => new Line(
            profile.Solver,
            [.. profile.Solved.Select((share, step) => new Mark(100.0 * step / StudyAnalysis.Steps, 100 * share))]));
        return new("budget used, %", "runs solved, %", [.. lines]) { X = percent, Y = percent };
    }

    private static double Cut(StudyProblem problem, double value) =>
        problem.Baseline is { } start && MostTimesStart * problem.GapOf(start) is > 0 and var most
        && problem.GapOf(value) > most
            ? problem.Best!.Value + (problem.IsMaximized ? -most : most)
            : value;

    private static Line[] Lines(StudyProblem problem, Func<double, double> measure) =>
    [
        .. problem.Results.Select(result => new Line(result.Solver,
        [
            .. from point in result.Curve
               let ends = (double[])[measure(point.Low), measure(point.High)]
               select new Mark(point.Calls, measure(point.Mean), ends.Min(), ends.Max()),
        ])),
    ];
}
