using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports;

/// <summary>Whether a run is finished and which variables matter, in the same words for the terminal and the page.</summary>
internal static class FindingsText
{
    public const string NotesHeader = "Notes";
    private const int MostPartners = 3;

    /// <summary>An effect under this share of the largest is lost in the models' rounding.</summary>
    private const double LeastShare = 1e-9;

    /// <summary>One sentence on whether more calls would help. Null unless the run has completed.</summary>
    public static string? Verdict(RunResult run) => run.Status != RunStatus.Completed ? null : run switch
    {
        { StopReason: StopReason.Fixed } => "Every variable is held fixed, so there was nothing to search.",
        { StopReason: StopReason.Flat } => "The objective was the same at every point tried, so the search had no way to go.",
        { StopReason: StopReason.Unbounded } => "Not settled: the objective improves without end.",
        { Feasible: false, Settled: true } => "The search has settled, so more calls alone are unlikely to find a feasible point.",
        { Feasible: false } => "Not settled: more calls may or may not find a feasible point.",
        { Settled: true } => "Settled: more calls are likely to gain little.",
        { Settled: false, StopReason: StopReason.Converged } =>
            "Not settled: the search's steps shrank to nothing, but a better point may remain.",
        { Settled: false } => $"Not settled: {Limit(run)} ended the search while there may be more to gain.",
        { StopReason: StopReason.Converged } => "The search converged: no step that it tried gains any more.",
        _ => $"This run cannot tell whether more calls would gain: {Limit(run)} ended the search.",
    };

    /// <summary>The variables of which anything is known, the largest effect first.</summary>
    public static KeyValuePair<string, VariableResult>[] Ranked(RunResult run) =>
    [
        .. (run.Variables?.AsEnumerable() ?? [])
            .Where(each => each.Value is not { Effect: null, Low: null, AtBound: false, Matters: null })
            .OrderBy(each => each.Value.Matters == false).ThenByDescending(each => each.Value.Effect),
    ];

    /// <summary>A header and a row for each of <see cref="Ranked"/>, without the columns that would be empty.</summary>
    public static string[][] Table(RunResult run)
    {
        KnownDigits digits = new(run);
        KeyValuePair<string, VariableResult>[] ranked = Ranked(run);
        double largest = ranked.SelectMany(each => each.Value.Slice.Select(point => point.Loss).Append(each.Value.Effect ?? 0))
            .Select(Math.Abs).DefaultIfEmpty().Max();
        string?[][] rows =
        [
            .. ranked.Select(each => (string?[])
            [
                each.Key,
                each.Value.Effect is not { } effect ? null : Math.Abs(effect) <= LeastShare * largest ? "0" : Rough(effect),
                each.Value is { Effect: > 0, Slice: [var first, .., var last] }
                    ? digits.OnSlice(each.Key, first.Loss > last.Loss ? first.At : last.At) : null,
                digits.Range(each.Key),
                Notes(each.Value),
            ]),
        ];
        string[] header = ["Variable", "Effect", "If moved to", "Optimum within", NotesHeader];
        int[] columns = [.. Enumerable.Range(0, header.Length).Where(column => rows.Any(row => row[column] is not null))];
        return
        [
            [.. columns.Select(column => header[column])],
            .. rows.Select(row => columns.Select(column => row[column] ?? (header[column] == NotesHeader ? "" : "-")).ToArray()),
        ];
    }

    /// <summary>Splits a line of advice at its comment. A # within quotes is part of the command.</summary>
    public static (string Command, string? Reason) Split(string advice)
    {
        bool isQuoted = false;
        for (int i = 0; i < advice.Length; i++)
        {
            if (!isQuoted && advice.AsSpan(i).StartsWith(" # ", StringComparison.Ordinal))
            {
                return (advice[..i].TrimEnd(), advice[(i + 3)..]);
            }

            isQuoted ^= advice[i] == '\'';
            i += !isQuoted && advice[i] == '\\' ? 1 : 0;
        }

        return (advice, null);
    }

    private static string Limit(RunResult run) => run.StopReason switch
    {
        StopReason.Time => "the time limit",
        StopReason.Iterations => "the limit on iterations",
        _ => "the budget",
    };

    private static string? Notes(VariableResult variable)
    {
        IReadOnlyList<string> partners = variable.TradesWith;
        string?[] notes =
        [
            variable.AtBound ? "at a bound" : null,
            variable.Matters == false ? "does not matter" : null,
            partners.Count == 0 ? null
                : $"trades off with {string.Join(", ", partners.Take(MostPartners).Select(UserText.Brief))}"
                    + (partners.Count > MostPartners ? $" and {Count(partners.Count - MostPartners)} more" : ""),
        ];
        return string.Join("; ", notes.OfType<string>()) is [_, ..] text ? text : null;
    }
}
