using Sastro.Core.Solving;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Moves the variables' starts to an earlier run's solution, as far as their bounds and grids allow.</summary>
internal static class StartReader
{
    /// <summary>The variables, and notes on all that does not start where it was asked to.</summary>
    /// <param name="list">The value of <c>variables</c>.</param>
    /// <param name="variables">As the file gives them.</param>
    /// <param name="earlier">--from.</param>
    /// <exception cref="BadInputException">The two runs have no variable in common.</exception>
    public static (Variable[] Variables, string[] Notes) Read(Node? list, Variable[] variables, EarlierSolution? earlier)
    {
        if (earlier is null)
        {
            return (variables, [.. GridReader.Notes(list, variables)]);
        }

        OrderedDictionary<string, double> values = earlier.Values();
        string run = $"the run {UserText.Brief(earlier.Run)}";
        Variable[] added = [.. variables.Where(variable => !values.ContainsKey(variable.Name))];
        string[] dropped = [.. values.Keys.Except(variables.Select(variable => variable.Name))];
        if (added.Length == variables.Length)
        {
            throw new BadInputException($"--from: {run} has none of this file's variables. It has {Names(dropped)}, and the file "
                + $"has {Names(added.Select(variable => variable.Name))}. Give them the same names, or leave out --from.");
        }

        Variable[] moved = [.. variables.Select(variable => values.TryGetValue(variable.Name, out double value)
            ? ConstraintReader.MovedTo(variable, NearestAllowed(variable, value)) : variable)];
        string[] changes =
        [
            .. from variable in moved
               let value = values.GetValueOrDefault(variable.Name, variable.Start)
               where value != variable.Start
               select $"{UserText.Quote(variable.Name)} from {UserText.Number(value)} to {UserText.Number(variable.Start)} "
                   + $"({Obstacle(variable, value)})",
        ];
        string?[] notes =
        [
            added.Length == 0 ? null
                : $"{run} has no value for {Names(added.Select(each => each.Name))}, so the file's own start is kept there.",
            dropped.Length == 0 ? null : $"{run} also has {Names(dropped)}, which this file lacks, so that is left out.",
            changes.Length == 0 ? null : $"the solution of {run} is not allowed here, so it is moved: {UserText.List(changes)}.",
        ];
        return (moved, [.. notes.OfType<string>(), .. GridReader.Notes(list, added)]);
    }

    private static string Names(IEnumerable<string> names) => UserText.List(names.Select(UserText.Quote));

    private static double NearestAllowed(Variable variable, double value)
    {
        value = Math.Clamp(value, variable.Min ?? double.MinValue, variable.Max ?? double.MaxValue);
        return variable.IsDiscrete ? new Grid(variable).Nearest(value) : HasWrongSign(variable, value) ? variable.Start : value;
    }

    private static bool HasWrongSign(Variable variable, double value) =>
        variable.Log && Math.Sign(value) != Math.Sign(variable.Start);

    private static string Obstacle(Variable variable, double value) =>
        variable.IsFixed ? "it is fixed"
        : value < variable.Min || value > variable.Max ? "outside its bounds"
        : HasWrongSign(variable, value) ? "with \"log\" it cannot reach or cross zero"
        : "off its grid";
}
