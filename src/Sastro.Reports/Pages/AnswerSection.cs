using Sastro.Core;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The opening of a run's page: the solution, how good it is, and whether the search is finished.</summary>
internal static class AnswerSection
{
    private const int LongestAim = 300;

    public static void Write(Page page, RunResult run, IReadOnlyList<Variable> variables)
    {
        page.Heading((run.Feasible, run.Status) switch
        {
            (false, RunStatus.Completed) => "No feasible point was found",
            (false, _) => "No feasible point so far",
            (_, RunStatus.Completed) => "The answer",
            _ => "The best point so far",
        });
        if (run.Status != RunStatus.Completed)
        {
            string state =
                run.Status == RunStatus.Failed ? "The run failed" : $"The run is {Words.Of(run.Status)} and unfinished";
            page.Warning($"{state}{(run.Message is null ? "." : $": {run.Message}")}");
        }

        string? leading = ResultWarnings.Leading(run);
        if (leading is not null)
        {
            page.Warning(leading);
        }

        page.Columns(() =>
        {
            page.Group(() => Worth(page, run));
            page.Group(() => Solution(page, run, variables));
        });
        foreach (string warning in run.Warnings.Skip(leading is null ? 0 : 1))
        {
            page.Warning(Page.Sentence(warning));
        }
    }

    private static void Worth(Page page, RunResult run)
    {
        if (run.Feasible == false)
        {
            page.Aside($"At the nearest point the objective is about {Number(run.Estimate?.Mean ?? run.Value, 4)}.");
        }
        else if (run.Estimate is { } estimate)
        {
            Estimated(page, run, estimate);
        }
        else if (run.Value is { } value)
        {
            page.Headline(Searched(run, value));
            page.Aside("The search's own estimate. It is optimistic, and there is no interval from fresh calls.");
        }
        else
        {
            page.Aside("There is no estimate of the objective.");
        }

        if (run is { Gain: { } gain, Feasible: not false })
        {
            page.Paragraph($"Gain on the start: {Figure(run, gain)}{ConstraintText.StartNote(run)}.");
        }

        if (FindingsText.Verdict(run) is { } verdict)
        {
            page.Verdict(verdict);
        }
    }

    private static void Estimated(Page page, RunResult run, Estimate estimate)
    {
        string aim = run.Aim is null ? "The objective's expected value"
            : UserText.Shorten(run.Fit is null ? run.Aim : Page.Sentence(run.Aim), LongestAim);
        if (IsOneCall(run) || IsNoiseless(estimate))
        {
            page.Headline(Exact(run, estimate.Mean));
            page.Aside(IsOneCall(run) ? $"{aim}, from the one call at this point."
                : $"{aim} at this point, with no noise in {Count(estimate.Calls, "fresh call")}.");
            return;
        }

        string[] figures = Alike(estimate.Mean, estimate.Low, estimate.High);
        page.Headline(figures[0]);
        page.Paragraph($"95% interval {figures[1]} to {figures[2]}");
        page.Aside($"{aim} at this point, from {Count(estimate.Calls, "fresh call")}.");
    }

    private static void Solution(Page page, RunResult run, IReadOnlyList<Variable> variables)
    {
        KnownDigits digits = new(run);
        page.LongTable(
            ["Variable", run.Feasible == false ? "Nearest" : "Value", "Start", "Bounds"],
            [.. variables.Select(variable => (string[])
            [
                variable.Name, variable.IsFixed ? Setting(variable.Start, isDiscrete: true) : digits.Value(variable.Name),
                Setting(variable.Start, variable.IsDiscrete), Bounds(variable),
            ])],
            "more variable",
            TableLook.Answer);
        if (digits.Caution is { } caution)
        {
            page.Aside(caution);
        }
    }

    private static string Bounds(Variable variable)
    {
        string Bound(double value) => Setting(value, variable.IsDiscrete);
        string? range = (variable.Min, variable.Max) switch
        {
            (null, null) => null,
            (null, { } max) => $"at most {Bound(max)}",
            ({ } min, null) => $"at least {Bound(min)}",
            ({ } min, { } max) => $"{Bound(min)} to {Bound(max)}",
        };
        return variable.IsFixed ? "fixed"
            : variable.Values is { } values ? $"{range}, {Count(values.Length, "listed value")}"
            : variable.IsDiscrete ? string.Join(", ", ((string?[])[range, Steps(variable)]).OfType<string>())
            : range ?? "none";
    }
}
