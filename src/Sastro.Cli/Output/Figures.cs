using System.Globalization;
using static System.FormattableString;

namespace Sastro.Cli.Output;

/// <summary>Numbers as people read them. JSON output has every digit.</summary>
internal static class Figures
{
    public static string Number(double? value, int digits = 6) =>
        value is { } known ? (known + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture) : "-";

    /// <summary>With enough digits to tell an interval's ends apart.</summary>
    public static string Interval(Estimate estimate)
    {
        double halfWidth = (estimate.High / 2) - (estimate.Low / 2);
        int digits = halfWidth > 0 ? (int)Math.Clamp(Math.Log10(Math.Abs(estimate.Mean) / halfWidth) + 3, 4, 17) : 10;
        return $"{Number(estimate.Mean, digits)}, 95% interval {Number(estimate.Low, digits)} to {Number(estimate.High, digits)}";
    }

    public static string Duration(double seconds) => seconds switch
    {
        < 1e-6 => $"{Number(seconds * 1e9, 3)} ns",
        < 1e-3 => $"{Number(seconds * 1e6, 3)} us",
        < 1 => $"{Number(seconds * 1e3, 3)} ms",
        < 10 => Invariant($"{seconds:F1} s"),
        < 120 => Invariant($"{seconds:F0} s"),
        < 7200 => Invariant($"{seconds / 60:F0} min"),
        < 172800 => Invariant($"{seconds / 3600:F1} h"),
        _ => Invariant($"{seconds / 86400:N1} days"),
    };
}
