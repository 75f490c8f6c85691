using static Sastro.Text.CsvCell;

namespace Sastro.Reports.Studies;

/// <summary>One row a run, and one column for each variable of any problem.</summary>
internal static class StudyCsv
{
    public static string Of(Study study)
    {
        string[] variables = [.. study.Runs.SelectMany(run => run.Solution.Keys).Distinct()];

        // Only where it says something, so that the table of a study without constraints keeps its columns.
        bool isLimited = study.Problems.Any(problem => problem.Constraints.Count > 0);
        string[] header =
        [
            "problem,solver,seed,id,status,calls,value,gap" + (isLimited ? ",feasible" : ""),
            .. variables.Select(name => Quoted($"solution.{name}")),
        ];
        return string.Concat(study.Runs.Select(Row).Prepend(header).Select(cells => string.Join(',', cells) + LineEnd));

        string[] Row(StudyRun run) =>
        [
            Quoted(run.Problem), run.Solver, Whole(run.Seed), run.Id, run.Status, Whole(run.Calls),
            Number(run.Value), Number(run.Gap),
            .. isLimited ? [run.Feasible switch { true => "true", false => "false", null => "" }] : Array.Empty<string>(),
            .. variables.Select(name => run.Solution.TryGetValue(name, out double value) ? Number(value) : ""),
        ];
    }
}
