using Sastro.Core;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Reports.Plots;
using Sastro.Reports.Studies;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The parts of a run's page that plot its history against calls: the search, and the solver's own workings.</summary>
internal sealed class SearchSection(Page page, RunResult run, IReadOnlyList<Variable> variables)
{
    private const int MostPaths = 11;
    private const int PathHeight = 220;
    private readonly Scale calls = CallsAxis(run);

    public void Write()
    {
        page.Heading("The search");
        if (run.History.Count == 0)
        {
            page.Aside("No iteration has finished, so there is nothing to plot.");
            return;
        }

        page.Aside("One point at the end of each iteration, so the start's value is not shown. The objective is the search's own "
            + "estimate, give or take two standard errors, and can get worse when new draws correct it.");
        Mark[] values =
        [
            .. from entry in run.History
               let reach = 2 * entry.StandardError
               select new Mark(entry.Calls, entry.Value, entry.Value - reach, entry.Value + reach),
        ];

        // A band that dips under zero must not cost a positive objective its log scale.
        Scale? log = Scale.Fit(values.Select(mark => mark.Y), mayBeLog: true) is { IsLog: true } fitted ? fitted : null;
        page.Columns(() =>
        {
            page.Figure("Objective", new("calls", "objective", [new(null, values)]) { X = calls, Y = log, Height = PathHeight });
            Array.ForEach(Moved(), Path);
        });
        if (variables.Count(each => !each.IsFixed) is > MostPaths and var free)
        {
            page.Aside($"These are the {Count(MostPaths)} of {Count(free, "variable")} that moved furthest for their scale.");
        }
    }

    public void WriteWorkings()
    {
        page.Heading("Inside the solver");
        page.Aside("The radius is how far a step may go. It is counted in scales, and shown times the geometric mean of the "
            + "variables' scales, so it is in the variables' own unit only if they all have the same scale and none is log.");
        page.Columns(() =>
        {
            page.Figure("Trust-region radius", Against("radius × mean scale", LineOf(entry => entry.Radius)));
            page.Figure("Sample size", Against("draws a point", LineOf(entry => entry.SampleSize)));
        });
        Strata();
    }

    private static Scale CallsAxis(RunResult run)
    {
        IEnumerable<double> counts = run.History.Select(entry => (double)entry.Calls);
        return Scale.Fit(counts, mayBeLog: true) is { IsLog: true } log ? log
            : Scale.Fit(counts.Append(0).Append(5), mayBeLog: false);
    }

    private static string Roughly(double ratio)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(ratio)) - 1);
        return ratio is >= 10 and < 1e9 ? Count((long)(Math.Round(ratio / unit) * unit)) : Number(ratio, 2);
    }

    private static double VarianceRatio(HistoryEntry entry) => Math.Pow(entry.PlainStandardError / entry.StandardError, 2);

    private Variable[] Moved()
    {
        Variable[] free = [.. variables.Where(each => !each.IsFixed)];
        if (free.Length <= MostPaths)
        {
            return free;
        }

        Space space = new(free);
        double[] reached = space.ToCoordinates([.. free.Select(each => run.Solution[each.Name])]);
        double[] moved = new SearchBox(space.Coordinates).Step([.. space.Coordinates.Select(each => each.Start)], reached);
        return [.. free.Index().OrderByDescending(each => Math.Abs(moved[each.Index])).Take(MostPaths).Select(each => each.Item)];
    }

    private void Path(Variable variable)
    {
        Mark[] path = [new(0, variable.Start), .. LineOf(entry => entry.Solution[variable.Name]).Marks];
        Chart chart = Against("value", new Line(null, calls.IsLog ? path[1..] : path));
        Scale values = Scale.Fit(Chart.Heights(chart.Lines), mayBeLog: variable.Log);
        page.Figure(variable.Name, chart with { Y = values, Height = PathHeight });
    }

    private void Strata()
    {
        page.Subheading("The variance that stratification saved");
        HistoryEntry[] noisy = [.. run.History.Where(entry => entry.StandardError > 0 && double.IsFinite(VarianceRatio(entry)))];
        if (run.Solver.Strata == Words.Of(StrataKind.None) || run.Solver.Strata == Words.Of(SamplerKind.Plain))
        {
            page.Paragraph("None: this run's draws were not stratified.");
        }
        else if (noisy.Length == 0)
        {
            page.Paragraph("No variance was left within the strata, so there is no ratio to show.");
        }
        else
        {
            double[] late = [.. noisy.TakeLast(5).Select(VarianceRatio)];
            double ratio = Intervals.Median(late)!.Value;
            page.Paragraph(ratio < 1.1
                ? "Late in the search, plain draws would have done about as well."
                : $"Late in the search, plain draws would have had about {Roughly(ratio)} times the variance, "
                    + "and so needed that many times the calls for the same precision.");
            page.Aside($"That is the median of the last {Count(late.Length, "iteration")}. It is rough: both variances come from "
                + "the same sample, and one that misses a long tail flatters the strata.");
            Line plain = LineOf(entry => entry.PlainStandardError) with { Label = "plain draws" };
            Line stratified = LineOf(entry => entry.StandardError) with { Label = "stratified" };
            page.Columns(() =>
            {
                page.Figure("Standard error of the objective", Against("standard error", stratified, plain));
                page.Figure(
                    "Plain variance over stratified",
                    Against("ratio", new Line(null, [.. noisy.Select(entry => new Mark(entry.Calls, VarianceRatio(entry)))])));
            });
        }
    }

    private Line LineOf(Func<HistoryEntry, double> value) =>
        new(null, [.. run.History.Select(entry => new Mark(entry.Calls, value(entry)))]);

    private Chart Against(string title, params Line[] lines) => new("calls", title, lines) { X = calls };
}
