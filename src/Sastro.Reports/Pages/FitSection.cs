using Sastro.Reports.Plots;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The part of a calibration's page that sets what was observed beside what the simulator gives.</summary>
internal static class FitSection
{
    private const int MostPlots = 12;
    private const int MostListRows = 1000;

    public static void Write(Page page, RunResult run, IReadOnlyList<FitComparison> fit)
    {
        page.Heading("Observed against simulated");
        page.Aside(IsOneCall(run)
            ? "Simulated values are those of the call at the solution."
            : "Simulated values are means of fresh calls at the solution. A band or range is the 95% interval of that mean, "
                + "not the scatter of single calls.");
        FitComparison[] lists = [.. fit.Where(entry => entry.Observed.Count > 1)];
        page.Columns(() => Array.ForEach([.. lists.Take(MostPlots)], entry => page.Figure(entry.Output, ChartOf(run, entry))));
        if (lists.Length > MostPlots)
        {
            page.Aside($"Only the first {Count(MostPlots)} of {Count(lists.Length, "list")} are plotted.");
        }

        string[] header = ["Output", "Observed", .. IntervalColumns.Header(run, "Simulated"), "Miss"];
        if (fit.Except(lists).SelectMany(entry => Rows(run, entry)).ToArray() is [_, ..] numbers)
        {
            page.LongTable(header, numbers, "more output");
        }

        if (lists.SelectMany(entry => Rows(run, entry)).ToArray() is [_, ..] places)
        {
            page.Folded("The numbers of the lists", () => Places(page, header, places));
        }
    }

    private static void Places(Page page, string[] header, string[][] rows)
    {
        page.Table([header, .. rows.Take(MostListRows)]);
        if (rows.Length > MostListRows)
        {
            page.Aside($"The result's JSON has {Count(rows.Length - MostListRows, "more observation")}.");
        }
    }

    private static IEnumerable<(int Place, double Observed, Interval Simulated)> Pairs(FitComparison entry) =>
        entry.Simulated.Index().Where(each => each.Item is not null)
            .Select(each => (each.Index + 1, entry.Observed[each.Index]!.Value, each.Item!));

    private static IEnumerable<string[]> Rows(RunResult run, FitComparison entry) => Pairs(entry).Select(pair => (string[])
    [
        UserText.Brief(entry.Output) + (entry.Observed.Count > 1 ? $"[{UserText.Number(pair.Place)}]" : ""),
        Number(pair.Observed, ExactDigits), .. IntervalColumns.Cells(run, pair.Simulated),
        Number(pair.Simulated.Mean - pair.Observed, 3),
    ]);

    private static Chart ChartOf(RunResult run, FitComparison entry)
    {
        // The output also has the places that were not observed, which a straight line between the others would misdraw.
        IReadOnlyList<Interval?> simulated =
            run.Outputs?.GetValueOrDefault(entry.Output) is { } output ? [.. output.Items] : entry.Simulated;
        Mark[] means =
        [
            .. from each in simulated.Index()
               where each.Item is not null
               select new Mark(each.Index + 1, each.Item.Mean, each.Item.Low, each.Item.High),
        ];
        Line[] lines =
        [
            new("simulated", means),
            new("observed", [.. Pairs(entry).Select(pair => new Mark(pair.Place, pair.Observed))]) { IsDots = true },
        ];
        return new("place in the list", "value", lines) { Y = Scale.Fit(Chart.Heights(lines), mayBeLog: false) };
    }
}
