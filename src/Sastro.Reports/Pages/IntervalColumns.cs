using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The cells in which a table shows a figure of the final estimate. A run of one call has no low and high.</summary>
internal static class IntervalColumns
{
    public static string[] Header(RunResult run, string figure) => IsOneCall(run) ? [figure] : [figure, "Low", "High"];

    public static string[] Cells(RunResult run, Interval figure)
    {
        int digits = Digits(figure.Mean, figure.Low, figure.High);
        return IsOneCall(run)
            ? [Number(figure.Mean, ExactDigits)]
            : [Number(figure.Mean, digits), Number(figure.Low, digits), Number(figure.High, digits)];
    }
}
