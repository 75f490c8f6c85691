using Sastro.Reports.Plots;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The part of a calibration's page that sets what was observed beside what the simulator gives at the solution.</summary>
internal static class FitSection
{
    private const int MostPlots = 12;

    public static void Write(Page page, IReadOnlyList<FitComparison> fit)
    {
        page.Heading("Observed against simulated");
        page.Aside("Simulated values are means of fresh calls at the solution. A band or range is the 95% interval of that mean, "
            + "not the scatter of single calls.");
        FitComparison[] lists = [.. fit.Where(entry => entry.Observed.Count > 1)];
        page.Columns(() => Array.ForEach([.. lists.Take(MostPlots)], entry => page.Figure(entry.Output, ChartOf(entry))));
        string[] header = ["Output", "Observed", "Simulated", "Low", "High", "Miss"];
        if (fit.Except(lists).SelectMany(Rows).ToArray() is [_, ..] numbers)
        {
            page.LongTable(header, numbers, "more output");
        }

        if (lists.Length > 0)
        {
            page.Folded("The numbers of the lists", () => page.Table([header, .. lists.SelectMany(Rows)]));
        }
    }

    private static IEnumerable<(int Place, double Observed, Interval Simulated)> Pairs(FitComparison entry) =>
        entry.Simulated.Index().Where(each => each.Item is not null)
            .Select(each => (each.Index + 1, entry.Observed[each.Index]!.Value, each.Item!));

    private static IEnumerable<string[]> Rows(FitComparison entry) => Pairs(entry).Select(pair => (string[])
    [
        entry.Observed.Count > 1 ? $"{entry.Output}[{Count(pair.Place)}]" : entry.Output, Number(pair.Observed),
        Number(pair.Simulated.Mean, 4), Number(pair.Simulated.Low, 4), Number(pair.Simulated.High, 4),
        Number(pair.Simulated.Mean - pair.Observed, 3),
    ]);

    private static Chart ChartOf(FitComparison entry)
    {
        Line[] lines =
        [
            new("simulated", [.. Pairs(entry).Select(pair => new Mark(pair.Place, pair.Simulated.Mean, pair.Simulated.Low, pair.Simulated.High))]),
            new("observed", [.. Pairs(entry).Select(pair => new Mark(pair.Place, pair.Observed))]) { IsDots = true },
        ];
        return new("place in the list", "value", lines) { Y = Scale.Fit(Chart.Heights(lines), mayBeLog: false) };
    }
}
