using System.Globalization;
using Sastro.Core;
using Sastro.Core.Solving;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Reports;

/// <summary>Numbers as people read them. JSON output has every digit.</summary>
internal static class Figures
{
    public const int ExactDigits = 8;

    public static string Number(double? value, int digits = 6) =>
        value is { } known ? (known + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture) : "-";

    /// <summary>A value on a grid is never rounded, since the rounded one might not be on it.</summary>
    public static string Setting(double value, bool isDiscrete, int digits = 6) =>
        isDiscrete ? ExactDoubleConverter.Format(value + 0.0).Replace('E', 'e') : Number(value, digits);

    /// <summary>The values that a discrete variable takes within its bounds.</summary>
    public static string Steps(Variable variable) => variable.Values is { } values
        ? $"one of {UserText.List(values.Select(value => Setting(value, true)))}"
        : variable.Step == 1 && double.IsInteger(variable.Start) ? "whole numbers"
        : $"steps of {Setting(variable.Step!.Value, true)}";

    /// <summary>Two digits, for a figure that only a model gives.</summary>
    public static string Rough(double value) => value == 0 ? "0" : Precision.Of(value, 2).Grouped(value);

    /// <summary>A figure with no noise of its own. Where noise chose the point, its later digits are chance all the same.</summary>
    public static string Exact(RunResult run, double value) =>
        Number(value, KnownDigits.IsNoiseFree(run) || double.IsInteger(value) ? ExactDigits : 6);

    public static string Interval(Estimate estimate) => Interval(new Interval(estimate.Mean, estimate.Low, estimate.High));

    public static string Interval(Interval estimate)
    {
        string[] figures = Alike(estimate.Mean, estimate.Low, estimate.High);
        return $"{figures[0]}, 95% interval {figures[1]} to {figures[2]}";
    }

    /// <summary>A run that is estimated from one call, as a deterministic simulator's is, has no intervals to show.</summary>
    public static bool IsOneCall(RunResult run) => run.Estimate is { Calls: 1, StandardError: 0 };

    /// <summary>A figure of a run's final estimate, with its interval if the run has any.</summary>
    public static string Figure(RunResult run, Interval figure) =>
        IsOneCall(run) || figure.Low == figure.High ? Exact(run, figure.Mean) : Interval(figure);

    /// <summary>The search's own estimate, without the digits that its standard error drowns.</summary>
    public static string Searched(RunResult run, double value) => run.History is [.., { StandardError: > 0 and var error }]
        ? Precision.Of(error, 2).OrCoarser(Precision.Of(value, 6)).Grouped(value) : Number(value);

    /// <summary>A count or a weight that is made least under random constraints has no noise of its own.</summary>
    public static bool IsNoiseless(Estimate estimate) => estimate.Low == estimate.High;

    /// <summary>A figure and the ends of its interval, to two digits of the interval's half width.</summary>
    public static string[] Alike(double middle, double low, double high)
    {
        double halfWidth = (high / 2) - (low / 2);
        Precision known = Precision.Of(halfWidth, 2).OrCoarser(middle == 0 ? null : Precision.Of(middle, 15));
        return [.. ((double[])[middle, low, high]).Select(each => halfWidth > 0 ? known.Grouped(each) : Number(each, ExactDigits))];
    }

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long value, string noun) => $"{Count(value)} {noun}{(value == 1 ? "" : "s")}";

    public static string Percent(double share) => $"{Number(100 * share, 3)}%";

    /// <summary>A rough share, which is never rounded to nothing.</summary>
    public static string Share(double share) => share < 0.01 ? "under 1%" : Invariant($"{100 * share:F0}%");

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

    public static string Solver(SolverChoice solver) =>
        $"{solver.Preset} (sampler: {solver.Strata}, regime: {solver.Regime}, model: {solver.Model})";
}
