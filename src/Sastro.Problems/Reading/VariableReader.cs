using Sastro.Core.Solving;
using Sastro.Problems.Json;
using Sastro.Problems.Text;

namespace Sastro.Problems.Reading;

/// <summary>Reads the entries of <c>variables</c>.</summary>
internal static class VariableReader
{
    public static readonly string[] Keys = ["name", "start", "min", "max", "scale"];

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

        double start = entry.Find("start")?.AsNumber() ?? (min == max ? min : null) ?? inherited?.Start
            ?? throw entry.Missing("start", "the number that the search starts from");
        string name = NameReader.NameOf(entry).Text;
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

        return new Variable(name, start, min, max, entry.Find("scale")?.AsPositive() ?? inherited?.Scale);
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
}
