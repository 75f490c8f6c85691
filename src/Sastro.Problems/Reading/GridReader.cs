using Sastro.Core.Solving;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads what makes a variable discrete: <c>type</c>, <c>step</c> and <c>values</c>.</summary>
internal static class GridReader
{
    public const int MostValues = 10_000;

    /// <summary>Past this many steps from zero, a double cannot tell neighbours apart well.</summary>
    private const double MostSteps = 1e14;

    private enum VariableType
    {
        Continuous,
        Integer,
    }

    /// <summary>The listed values that lie within the bounds, rising. Null if the entry lists none.</summary>
    public static double[]? Values(Node entry, double? min, double? max)
    {
        if (entry.Find("values") is not { } list)
        {
            return null;
        }

        if (entry.Find("step") is { } step)
        {
            throw step.ErrorAtKey("\"values\" already says which values are allowed. Keep one of the two.");
        }

        double[] values = [.. list.AsList().Select(item => item.AsNumber(
            value => !IsInteger(entry) || double.IsInteger(value), "that is whole, as the type is \"integer\""))];
        values = values.Length > MostValues
            ? throw list.Error($"a variable may list {UserText.Count(MostValues)} values. For an even grid, give a \"step\".")
            : [.. values.Where(value => !(value < min || value > max)).Select(value => value + 0.0).Distinct().Order()];
        return values.Length > 0 ? values : throw list.Error(
            $"{UserText.Quote(NameReader.NameOf(entry).Text)} has no value to take. List at least one within its bounds.");
    }

    /// <summary>
    /// The variable with its start and its bounds on its grid. Steps are counted from its min, or else its start.
    /// </summary>
    public static Variable OnGrid(Node entry, Variable variable)
    {
        bool isInteger = IsInteger(entry);
        double? step = variable.Values is not null ? null
            : entry.Find("step")?.AsNumber(
                size => size > 0 && (!isInteger || double.IsInteger(size)), isInteger ? "that is whole and above 0" : "above 0")
            ?? (isInteger ? 1 : null);
        variable = variable with { Step = step };
        if (!variable.IsDiscrete)
        {
            return variable;
        }

        if (entry.Find("type") is { } type && !isInteger)
        {
            throw type.Error("a continuous variable has no \"step\" or \"values\". Remove this key, or those.");
        }

        // A bound that stands for none is too far off to count from.
        double origin = variable.Min is { } min && !(Math.Abs(min) > 1e-2 * MostSteps * step)
            ? (isInteger ? Math.Ceiling(min) : min)
            : isInteger ? Math.Min(Math.Round(variable.Start), Math.Floor(variable.Max ?? double.MaxValue)) : variable.Start;
        if (origin > variable.Max || Math.Abs(variable.Start) > MostSteps * step || (variable.Log && origin == 0))
        {
            throw (entry.Find("step") ?? entry.Find("type"))!.Error(origin > variable.Max || origin == 0
                ? $"{UserText.Quote(variable.Name)} has no whole number to take. Widen its bounds, or change its start."
                : $"the steps of {UserText.Quote(variable.Name)} are too fine beside its size. Leave it continuous.");
        }

        Grid grid = new(variable with { Start = origin });
        return variable with
        {
            Start = grid.Nearest(variable.Start),
            Min = variable.Min is { } low ? grid.Nearest(low) : null,
            Max = variable.Max is { } high ? grid.Nearest(high) : null,
        };
    }

    public static IEnumerable<string> Notes(Node? list, IEnumerable<Variable> variables) =>
        from entry in list?.AsList() ?? []
        join variable in variables on NameReader.NameOf(entry).Text equals variable.Name
        let given = entry.Find("start")?.AsNumber() ?? variable.Start
        where given != variable.Start
        select $"the start {UserText.Number(given)} of {UserText.Quote(variable.Name)} is off its grid, "
            + $"so it is moved to {UserText.Number(variable.Start)}.";

    private static bool IsInteger(Node entry) => entry.Find("type")?.AsChoice<VariableType>("type") == VariableType.Integer;
}
