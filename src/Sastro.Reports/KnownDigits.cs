using System.Globalization;
using static Sastro.Reports.Figures;

namespace Sastro.Reports;

/// <summary>Writes a run's solution with no more digits than the run has found out.</summary>
internal sealed class KnownDigits(RunResult run)
{
    private const int DigitsOfWidth = 2;
    private const int DigitsWithoutRange = 4;
    private const int FewDigits = 2;

    /// <summary>A value this short is a start or a bound as the user wrote it, and not one that a search found.</summary>
    private const int WrittenDigits = 6;

    /// <summary>One that never moved, as a fixed one does not, may be this long.</summary>
    private const int UnmovedDigits = 12;
    private readonly bool isNoiseFree = IsNoiseFree(run);
    private readonly HashSet<string> discrete = [.. run.Discrete];

    /// <summary>Null unless a rounded value, typed into the simulator, might break a constraint that the true one meets.</summary>
    public string? Caution => run is { Constraints.Count: > 0, Feasible: not false }
        && run.Solution.Any(each => double.Parse(Value(each.Key), CultureInfo.InvariantCulture) != each.Value)
            ? "These values are rounded, and so may break a constraint that binds. --json has every digit."
            : null;

    /// <summary>An aim with no noise of its own is still placed by noisy samples if a constraint is random.</summary>
    public static bool IsNoiseFree(RunResult run) => run.Constraints.All(each => each.Low == each.High)
        && (run.Estimate is { } estimate ? IsNoiseless(estimate)
            : run.History.Count > 0 && run.History.All(entry => entry.PlainStandardError == 0));

    public string Value(string name)
    {
        double value = run.Solution[name];
        VariableResult? found = run.Variables?.GetValueOrDefault(name);
        if (discrete.Contains(name) || found?.AtBound == true)
        {
            return Setting(value, isDiscrete: true);
        }

        if (found?.Matters == false)
        {
            return ToDigits(name, FewDigits).Write(value);
        }

        bool keepsDigits = isNoiseFree && run.StopReason == StopReason.Converged;
        return !keepsDigits && found is { Low: { } low, High: { } high } && low < high ? Within(name, low, high, value)
            : IsAsWritten(name, value) ? Setting(value, isDiscrete: true)
            : isNoiseFree ? Number(value, ToDigits(name, ExactDigits).DigitsOf(value))
            : ToDigits(name, DigitsWithoutRange).Write(value);
    }

    /// <summary>Where the true optimum lies. Null if that is not known.</summary>
    public string? Range(string name)
    {
        if (run.Variables?.GetValueOrDefault(name) is not { Low: { } low, High: { } high } found)
        {
            return null;
        }

        string[] ends = [.. ((double[])[low, high]).Select(end => low == high || (found.AtBound && end == run.Solution[name])
            ? Value(name) : Within(name, low, high, end))];
        return ends[0] == ends[1] ? Value(name) : $"{ends[0]} to {ends[1]}";
    }

    /// <summary>A place on a variable's slice, to two digits of its distance from the solution.</summary>
    public string OnSlice(string name, double at) => discrete.Contains(name) ? Setting(at, isDiscrete: true)
        : Precision.Of(at - run.Solution[name], FewDigits)
            .OrFiner(at * run.Solution[name] > 0 ? Precision.Of(at, FewDigits) : null).Write(at);

    private bool IsAsWritten(string name, double value)
    {
        int digits = run.History.All(entry => entry.Solution[name] == value) ? UnmovedDigits : WrittenDigits;
        return double.Parse(Number(value, digits), CultureInfo.InvariantCulture) == value;
    }

    private string Within(string name, double low, double high, double value)
    {
        Precision known = Precision.Of(high - low, DigitsOfWidth).OrCoarser(ToDigits(name, ExactDigits));

        // A range over decades, as that of a log variable can be, must not round its small end to nothing.
        return (low > 0 || high < 0 ? known.OrFiner(Precision.Of(value, FewDigits)) : known).Write(value);
    }

    /// <summary>More digits where so few would hide the whole search, as they would for a date or a temperature in kelvin.</summary>
    private Precision ToDigits(string name, int digits)
    {
        double[] seen = run.Variables?.GetValueOrDefault(name)?.Slice is [var first, .., var last] ? [first.At, last.At]
            : [run.Solution[name], .. run.History.Select(entry => entry.Solution[name])];
        double reach = seen.Max() - seen.Min();
        var own = Precision.Of(run.Solution[name], digits);
        return reach > 0 ? own.OrFiner(Precision.Of(reach, DigitsOfWidth)).OrCoarser(Precision.Of(run.Solution[name], 17)) : own;
    }
}
