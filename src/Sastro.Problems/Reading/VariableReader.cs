using Sastro.Core.Solving;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads the entries of <c>variables</c>.</summary>
internal static class VariableReader
{
    public static readonly string[] Keys = ["name", "start", "min", "max", "scale", "log", "type", "step", "values"];

    /// <param name="entry">An object whose keys have been checked.</param>
    /// <param name="inherited">A built-in's variable, which supplies what the entry leaves out.</param>
    public static Variable Read(Node entry, Variable? inherited = null)
    {
        double? min = entry.Find("min")?.AsNumber() ?? inherited?.Min;
        double? max = entry.Find("max")?.AsNumber() ?? inherited?.Max;
        if (min > max)
        {
            throw (entry.Find("max") ?? entry.Find("min")!).Error(
                $"min {UserText.Number(min.Value)} is above max {UserText.Number(max.Value)}. Swap them, or change one.");
        }

        double[]? values = GridReader.Values(entry, min, max);
        (min, max) = (values?[0] ?? min, values?[^1] ?? max);
        string name = NameReader.NameOf(entry).Text;
        bool isLog = entry.Find("log")?.AsBoolean() ?? false;
        double start = entry.Find("start")?.AsNumber() ?? (min == max ? min : null) ?? inherited?.Start
            ?? values?[(values.Length - 1) / 2] ?? Middle(min, max, isLog)
            ?? throw entry.Missing("start", "the number that the search starts from, or both a min and a max");
        if (isLog && (Math.Sign(min ?? start) * Math.Sign(max ?? start) <= 0 || start == 0))
        {
            throw entry.Find("log")!.Error(
                $"{UserText.Quote(name)} is searched by ratios, so its start and bounds cannot be zero or lie on both sides of "
                + "it. Give a small bound such as 1e-9 in place of zero, or remove \"log\".");
        }

        if (start < min || start > max)
        {
            string allowed = (min, max) switch
            {
                ({ } low, { } high) => $"from {UserText.Number(low)} to {UserText.Number(high)}",
                ({ } low, _) => $"of at least {UserText.Number(low)}",
                _ => $"of at most {UserText.Number(max!.Value)}",
            };
            throw (entry.Find("start") ?? entry).Error(
                $"the start {UserText.Number(start)} of {UserText.Quote(name)} is outside its bounds. Give a start {allowed}.");
        }

        double? scale = isLog
            ? entry.Find("scale")?.AsNumber(factor => factor > 1, "above 1: with \"log\", the factor of a first step")
            : entry.Find("scale")?.AsPositive() ?? inherited?.Scale;
        return GridReader.OnGrid(entry, new(name, start, min, max, scale) { Log = isLog, Values = values });
    }

    /// <summary>
    /// People write 1e20 for "no bound". The scale follows the range, so even the least step would dwarf the start.
    /// </summary>
    public static IEnumerable<string> Warnings(IEnumerable<Variable> variables)
    {
        string[] coarse = [.. variables.Where(SearchBox.HasLooseBounds).Select(variable => UserText.Quote(variable.Name))];
        return coarse.Length == 0 ? [] :
        [
            $"the bounds of {UserText.List(coarse)} are so far apart that the search, whose steps follow the range, may never "
            + "leave the start. Leave out a bound that stands for none, or give a \"scale\": the size of a sensible first step. "
            + "The preset auto needs neither.",
        ];
    }

    /// <summary>A built-in's variables, in its order, with the changes that a file lists.</summary>
    public static Variable[] Override(IReadOnlyList<Variable> inherited, Node? list)
    {
        Variable[] variables = [.. inherited];
        var names = new NameReader();
        foreach (Node entry in list?.AsList() ?? [])
        {
            Node name = names.Claim(entry.AsObject(Keys));
            int index = Array.FindIndex(variables, variable => variable.Name == name.Text);
            if (index < 0)
            {
                throw name.Error(Suggestions.Unknown("variable", name.Text, variables.Select(variable => variable.Name)));
            }

            variables[index] = Read(entry, variables[index]);
        }

        return variables;
    }

    private static double? Middle(double? min, double? max, bool isLog) => (min, max) is not ({ } low, { } high) ? null
        : Math.Clamp(
            isLog ? Math.Sign(low) * Math.Sqrt(Math.Abs(low)) * Math.Sqrt(Math.Abs(high)) : (low / 2) + (high / 2), low, high);
}
