using Sastro.Core;
using Sastro.Core.Solving;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>One run as a page, in the order of a reader's questions: the answer first, and the solver's workings last.</summary>
internal static class RunPage
{
    /// <param name="run">The result, with its history.</param>
    /// <param name="variables">As the problem states them.</param>
    /// <param name="finalCalls">By output: its value in each call of the final estimate. Null if they were not recorded.</param>
    public static string Of(
        RunResult run, IReadOnlyList<Variable> variables, IReadOnlyDictionary<string, double[]>? finalCalls = null)
    {
        Page page = new($"{run.Name}: run {run.Id}");
        SearchSection search = new(page, run, variables);
        page.Title(run.Name);
        page.Aside(
            $"Run {run.Id}, to {Words.Of(run.Goal)}: {Words.Of(run.Status)} "
            + $"after {Count(run.Calls)} of {Count(run.Budget, "call")}.");

        // Whoever reads the page has taken the advice to write it.
        string[] advice = [.. run.Advice.Where(line => !line.StartsWith("sastro report ", StringComparison.Ordinal))];
        (bool HasContents, Action Write)[] sections =
        [
            (true, () => AnswerSection.Write(page, run, variables)),
            (run.Constraints.Count > 0, () => ConstraintsSection.Write(page, run)),
            (MattersSection.HasContents(run), () => MattersSection.Write(page, run, variables)),
            (OptimaSection.HasContents(run), () => OptimaSection.Write(page, run)),
            (run is { Fit: not null, Estimate: not null }, () => FitSection.Write(page, run, run.Fit!)),
            (run is { Aim: not null, Estimate: not null } && OutputsSection.HasContents(run), () => OutputsSection.Write(page, run)),
            (finalCalls is not null && SpreadSection.HasContents(finalCalls), () => SpreadSection.Write(page, finalCalls!)),
            (advice.Length > 0, () => Advice(page, advice)),
            (true, search.Write),
            (true, () => Details(page, run)),
            (run.History.Count > 0, search.WriteWorkings),
        ];
        foreach (Action write in sections.Where(section => section.HasContents).Select(section => section.Write))
        {
            page.Card(write);
        }

        return page.ToString();
    }

    private static void Advice(Page page, string[] advice)
    {
        page.Heading("What to do next");
        foreach ((string command, string? reason) in advice.Select(FindingsText.Split))
        {
            if (reason is not null)
            {
                page.Paragraph($"{Page.Sentence(reason).TrimEnd('.')}:");
            }

            page.Verbatim(command);
        }
    }

    private static void Details(Page page, RunResult run)
    {
        page.Heading("The run");
        SolverChoice solver = run.Solver;
        (string Name, string? Value)[] facts =
        [
            ("Ended", run is { Status: RunStatus.Completed, Message: { } reason } ? Page.Sentence(reason) : null),
            ("Solver", Figures.Solver(solver)),
            ("Seed", FormattableString.Invariant($"{run.Seed}")),
            ("Calls", $"{Count(run.Calls)}, of which {Count(run.FailedCalls)} failed"),
            ("Repeated", run.RepeatedCalls > 0 ? $"{Count(run.RepeatedCalls, "call")}, not charged to the budget" : null),
            ("Iterations", $"{Count(run.Iterations)}, of which {Count(run.History.Count(entry => entry.Accepted))} moved"),
            ("Rounds", Count(run.Rounds)),
            ("Started",
                run.CreatedAt is { } at ? FormattableString.Invariant($"{at.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC") : null),
            ("Time", Duration(run.Seconds)),
            ("Slots", run.Busy is { } busy ? $"{Page.Sentence(Share(busy))} busy with this run's calls" : null),
        ];
        page.Facts(facts.Where(fact => fact.Value is not null).Select(fact => (fact.Name, fact.Value!)));
        if (run.SimulatorLog is { } log)
        {
            page.Folded("The end of the simulator's log", () => page.Verbatim(log));
        }
    }
}
