using Sastro.Core.Solving;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Studies;

/// <summary>Where the seeds of a study end, in the words and the table that the terminal and the page share.</summary>
internal static class AgreementText
{
    public const string Legend = "Each variable's median over the seeds, with its least and greatest value. "
        + "Answers agree if every variable is within a quarter of its scale.";
    private const int MostVariables = 12;
    private const int MostNamed = 4;

    public static string Share(Agreement? agreement) =>
        agreement?.Agree is null ? "-" : $"{Count(agreement.Agreeing)} of {Count(agreement.Answers)}";

    /// <summary>One sentence for the solvers whose seeds agree, and one for each of the others.</summary>
    public static IEnumerable<string> Verdicts(StudyProblem problem)
    {
        if (problem.Results.Where(each => each.Agreement?.Agree == true).Select(each => each.Solver).ToArray() is [_, ..] agreed)
        {
            yield return $"With {string.Join(", ", agreed)}, the seeds agree on a solution.";
        }

        foreach (SolverSummary result in problem.Results.Where(each => each.Agreement?.Agree == false))
        {
            IReadOnlyList<string> names = result.Agreement!.Differing;
            yield return $"With {result.Solver}, the seeds do not agree: they differ in "
                + string.Join(", ", names.Take(MostNamed).Select(UserText.Brief))
                + (names.Count > MostNamed ? $" and {Count(names.Count - MostNamed)} more." : ".");
        }
    }

    /// <summary>A row for each variable, those that differ first if there are many. Empty without an answer.</summary>
    public static string[][] Table(StudyProblem problem)
    {
        SolverSummary[] answered = [.. problem.Results.Where(each => each.Agreement is not null)];
        Variable[] free = [.. problem.Variables.Where(variable => !variable.IsFixed)];
        HashSet<string> differing = [.. answered.SelectMany(each => each.Agreement!.Differing)];
        IEnumerable<Variable> shown = free.Length <= MostVariables ? free
            : free.OrderByDescending(variable => differing.Contains(variable.Name)).Take(MostVariables);
        return answered.Length == 0 ? [] :
        [
            ["Variable", .. answered.Select(each => each.Solver)],
            .. shown.Select(variable => Row(variable, [.. answered.Select(each => each.Agreement!.Solution[variable.Name])])),
            .. free.Length > MostVariables ? [[$"and {Count(free.Length - MostVariables)} more"]] : Array.Empty<string[]>(),
        ];
    }

    private static string[] Row(Variable variable, Spread[] spreads)
    {
        Func<double, string> write = variable.IsDiscrete ? value => Setting(value, isDiscrete: true)
            : PrecisionOf(variable, spreads).Write;
        return
        [
            variable.Name,
            .. spreads.Select(each => write(each.Low) == write(each.High) ? write(each.Median)
                : $"{write(each.Median)} ({write(each.Low)} to {write(each.High)})"),
        ];
    }

    /// <summary>Two digits of the narrowest spread, but no finer than a thousandth of the size of a step.</summary>
    private static Precision PrecisionOf(Variable variable, Spread[] spreads)
    {
        double smallest = spreads.Min(each => Math.Min(Math.Abs(each.Low), Math.Abs(each.High)));
        double size = variable.Log ? smallest
            : SearchBox.ScaleOf(SearchBox.HasLooseBounds(variable) ? variable with { Min = null, Max = null } : variable);
        double narrowest = spreads.Min(each => each.High - each.Low);
        return Precision.Of(size, 4).OrCoarser(narrowest > 0 ? Precision.Of(narrowest, 2) : null)
            .OrFiner(variable.Log ? Precision.Of(smallest, 2) : null);
    }
}
