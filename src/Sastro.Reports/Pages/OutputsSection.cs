using Sastro.Reports.Plots;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The part of a run's page that shows the aim's statistics and the simulator's outputs at the solution.</summary>
internal static class OutputsSection
{
    private const int MostPlots = 12;

    public static bool HasContents(RunResult run) => Unfitted(run).Any() || StatisticRows(run).Length > 0;

    public static void Write(Page page, RunResult run)
    {
        page.Heading(run.Feasible == false ? "At the nearest point" : "At the solution");
        page.Aside(IsOneCall(run) ? "From the same call." : "From the same fresh calls, each with its 95% interval.");
        KeyValuePair<string, OutputEstimate>[] outputs = [.. Unfitted(run)];
        string[][] numbers =
            [.. outputs.Where(each => !each.Value.IsList).Select(each => Row(run, each.Key, each.Value.Items[0]))];
        page.Columns(() =>
        {
            if (StatisticRows(run) is [_, ..] statistics)
            {
                string[] header = ["Statistic", .. IntervalColumns.Header(run, "Estimate")];
                page.Group(() => page.LongTable(header, statistics, "more statistic"));
            }

            if (numbers.Length > 0)
            {
                page.Group(() => page.LongTable(["Output", .. IntervalColumns.Header(run, "Mean")], numbers, "more output"));
            }
        });
        KeyValuePair<string, OutputEstimate>[] lists = [.. outputs.Where(each => each.Value.IsList)];
        page.Columns(() => Array.ForEach([.. lists.Take(MostPlots)], list => page.Figure(list.Key, ChartOf(list.Value))));
        if (lists.Length > MostPlots)
        {
            page.Aside($"The result's JSON has {Count(lists.Length - MostPlots, "more list")}.");
        }
    }

    /// <summary>The outputs that a fit does not show already.</summary>
    private static IEnumerable<KeyValuePair<string, OutputEstimate>> Unfitted(RunResult run) =>
        run.Outputs?.Where(output => run.Fit?.Any(entry => entry.Output == output.Key) != true) ?? [];

    private static Chart ChartOf(OutputEstimate list)
    {
        Line means = new(null, [.. list.Items.Select((item, i) => new Mark(i + 1, item.Mean, item.Low, item.High))]);
        return new("place in the list", "mean", [means]) { Y = Scale.Fit(Chart.Heights([means]), mayBeLog: false) };
    }

    private static string[][] StatisticRows(RunResult run) =>
        [.. run.Statistics?.Where(each => !ConstraintText.IsShownElsewhere(run, each.Key))
            .Select(each => Row(run, each.Key, each.Value)) ?? []];

    private static string[] Row(RunResult run, string name, Interval estimate) =>
        [UserText.Brief(name), .. IntervalColumns.Cells(run, estimate)];
}
