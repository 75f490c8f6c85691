using System.Globalization;
using Sastro.Core;

namespace Sastro.Reports.Studies;

/// <summary>One row a run, and one column for each variable of any problem.</summary>
internal static class StudyCsv
{
    public static string Of(Study study)
    {
        string[] variables = [.. study.Runs.SelectMany(run => run.Solution.Keys).Distinct()];
        string[] header =
            ["problem,solver,seed,id,status,calls,value,gap", .. variables.Select(name => Text($"solution.{name}"))];
        return string.Concat(study.Runs.Select(Row).Prepend(header).Select(cells => string.Join(',', cells) + "\r\n"));

        string[] Row(StudyRun run) =>
        [
            Text(run.Problem), run.Solver, Whole(run.Seed), run.Id, run.Status, Whole(run.Calls),
            Number(run.Value), Number(run.Gap),
            .. variables.Select(name => run.Solution.TryGetValue(name, out double value) ? Number(value) : ""),
        ];
    }

    private static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Number(double? value) => value is { } known ? ExactDoubleConverter.Format(known) : "";

    /// <summary>A spreadsheet takes a cell for a formula by its first sign, quoted or not. An apostrophe stops that.</summary>
    private static string Text(string text) =>
        (text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "\"'" : "\"")
        + text.Replace("\"", "\"\"", StringComparison.Ordinal) + "\"";
}
