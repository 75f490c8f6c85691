using Sastro.Core.Results;
using static Sastro.Reports.Figures;

namespace Sastro.Reports;

/// <summary>The words for a result's constraints, which the terminal and the page share.</summary>
internal static class ConstraintText
{
    /// <summary>A left side under this size is rounding about a limit of zero, and says nothing of its units.</summary>
    private const double LeastSize = 1e-9;

    public static string Verdict(ConstraintResult constraint) => constraint switch
    {
        { Holds: true } => "holds",
        { Holds: false } => "fails",
        { Value: null } => "not measured yet",
        _ => "too close to tell",
    };

    /// <summary>With its interval, unless it is exact.</summary>
    public static string LeftSide(ConstraintResult constraint) =>
        constraint is { Value: { } value, Low: { } low, High: { } high } && low < high
            ? Interval(new Interval(value, low, high))
            : Number(constraint.Value, ExactDigits);

    /// <summary>Null unless a verdict needs explaining.</summary>
    public static string? CloseNote(RunResult run) =>
        run.Constraints.Any(constraint => constraint is { Holds: null, Value: not null })
            ? "\"Too close to tell\" means that the interval spans the limit."
                + (run.Feasible == true ? " That is usual, since the best answer lies close to it." : "")
            : null;

    /// <summary>Explains a loss on the start that has no warning, which is only so where the start was not allowed.</summary>
    public static string StartNote(RunResult run) =>
        run is { Constraints.Count: > 0, Gain.Mean: < 0 } && ResultWarnings.Leading(run) is null
            ? "; the start does not meet the constraints"
            : "";

    /// <summary>Whether a statistic is the whole aim, the mean of an output, or the whole left side of a constraint.</summary>
    public static bool IsShownElsewhere(RunResult run, string statistic) => statistic == run.Aim?.Trim()
        || run.Outputs?.Keys.Any(output => statistic == $"mean({output})") == true
        || run.Constraints.Select(constraint => constraint.Formula.Trim()).Any(formula =>
            formula.StartsWith(statistic, StringComparison.Ordinal)
                && formula[statistic.Length..].TrimStart() is ['<' or '>', ..]);

    /// <summary>What easing it would gain. Null unless it binds at an answer.</summary>
    public static string? Easing(RunResult run, ConstraintResult constraint)
    {
        if (run.Feasible == false || constraint.Price is not { } price)
        {
            return null;
        }

        if (constraint.LeastEasing is { } least)
        {
            return $"easing it by about {Number(least, 3)} would let in a better point, "
                + $"and gain about {Number(least * price, 3)}";
        }

        // A price holds only near the limit, and a whole unit of a probability is not near.
        double size = Math.Abs(constraint.Value ?? 0);
        double unit = size < LeastSize ? 1 : Math.Pow(10, Math.Round(Math.Log10(size)) - 2);
        return IsEquality(constraint)
            ? $"{(price < 0 ? "lowering" : "raising")} its right side by {Number(unit)} "
                + $"would gain about {Number(Math.Abs(unit * price), 2)}"
            : $"easing it by {Number(unit)} would gain about {Number(unit * price, 2)}";
    }

    /// <summary>An == within brackets is a condition, and not the constraint's own sign.</summary>
    private static bool IsEquality(ConstraintResult constraint)
    {
        int depth = 0;
        foreach ((char sign, char next) in constraint.Formula.Zip(constraint.Formula.Skip(1)))
        {
            depth += sign is '(' or '[' ? 1 : sign is ')' or ']' ? -1 : 0;
            if (depth <= 0 && (sign, next) is ('=', '='))
            {
                return true;
            }
        }

        return false;
    }
}
