using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The cells in which a table shows a figure of the final estimate. A run of one call has no low and high.</summary>
internal static class IntervalColumns
{
    public static string[] Header(RunResult run, string figure) => IsOneCall(run) ? [figure] : [figure, "Low", "High"];

    public static string[] Cells(RunResult run, Interval figure) =>
        IsOneCall(run) ? [Number(figure.Mean, ExactDigits)] : Alike(figure.Mean, figure.Low, figure.High);
}
