using Sastro.Reports.Plots;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The part of a run's page that shows how single calls scatter at the solution, which a mean's interval does not.</summary>
internal static class SpreadSection
{
    public const int MostOutputs = 12;

    /// <summary>With fewer, the 5% and 95% points would be the least and the greatest call.</summary>
    private const int FewestCalls = 21;
    private const int MostBars = 24;

    public static bool HasContents(IReadOnlyDictionary<string, double[]> calls) => calls.Values.Any(Scatters);

    /// <param name="page">Where to write.</param>
    /// <param name="calls">By output: its value in each call of the final estimate.</param>
    public static void Write(Page page, IReadOnlyDictionary<string, double[]> calls)
    {
        (string Name, double[] Sorted)[] outputs =
            [.. calls.Where(each => Scatters(each.Value)).Select(each => (each.Key, each.Value.Order().ToArray()))];
        page.Heading("The outputs' spread");
        page.Aside($"How the {Count(outputs[0].Sorted.Length)} single calls behind the estimate scatter. "
            + "Nine in ten lie between the 5% and the 95% point.");
        page.Table([["Output", "Least", "5%", "Median", "95%", "Greatest"], .. outputs.Select(each => Row(each.Name, each.Sorted))]);
        page.Tiles(() => Array.ForEach(outputs, each => page.Figure(each.Name, Histogram(each.Sorted))));
    }

    private static bool Scatters(double[] values) =>
        values.Length >= FewestCalls && values.Max() - values.Min() is > 1e-290 and < double.MaxValue;

    private static string[] Row(string name, double[] sorted)
    {
        Precision known = Precision.Of(sorted[^1] - sorted[0], 3).OrCoarser(sorted.All(double.IsInteger) ? new(0) : null);
        IEnumerable<double> points = ((double[])[0, 0.05, 0.5, 0.95, 1]).Select(p => sorted[(int)Math.Round(p * (sorted.Length - 1))]);
        return [UserText.Brief(name), .. points.Select(known.Grouped)];
    }

    private static Chart Histogram(double[] sorted)
    {
        double width = (sorted[^1] - sorted[0]) / Math.Min(MostBars, Math.Ceiling(Math.Sqrt(sorted.Length)));
        double first = sorted[0];
        if (sorted.All(double.IsInteger))
        {
            // Bars that held different numbers of whole values would make a comb of a smooth spread.
            (width, first) = (Math.Ceiling(width), first - 0.5);
        }

        int[] counts = new int[Math.Max(1, (int)Math.Ceiling(((sorted[^1] - first) / width) - 1e-9))];
        Array.ForEach(sorted, value => counts[Math.Min(counts.Length - 1, (int)((value - first) / width))]++);
        Mark[] outline =
        [
            .. from bar in counts.Index()
               let share = 100.0 * bar.Item / sorted.Length
               from edge in (int[])[bar.Index, bar.Index + 1]
               select new Mark(first + (edge * width), share, 0, share),
        ];
        Line[] lines = [new(null, outline) { IsSmooth = true }];
        return new Chart("value", "share, %", lines)
        {
            X = Scale.Fit([sorted[0], sorted[^1]], mayBeLog: false),
            Y = Scale.Fit(Chart.Heights(lines), mayBeLog: false),
        }.AsTile();
    }
}
