using Sastro.Core;
using Sastro.Core.Results;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Reports.Plots;
using Sastro.Reports.Studies;
using Sastro.Text;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>One run as a page: the answer first, then how the search got there.</summary>
internal sealed class RunPage
{
    private const int MostPlots = 12;
    private const int LongestAim = 300;
    private readonly RunResult run;
    private readonly IReadOnlyList<Variable> variables;
    private readonly Page page;
    private readonly Scale calls;

    private RunPage(RunResult run, IReadOnlyList<Variable> variables)
    {
        (this.run, this.variables) = (run, variables);
        page = new($"{run.Name}: run {run.Id}");
        IEnumerable<double> counts = run.History.Select(entry => (double)entry.Calls);
        calls = Scale.Fit(counts, mayBeLog: true) is { IsLog: true } log ? log
            : Scale.Fit(counts.Append(0).Append(5), mayBeLog: false);
    }

    public static string Of(RunResult run, IReadOnlyList<Variable> variables) => new RunPage(run, variables).Write();

    /// <summary>A file's name or a formula at the opening keeps its case.</summary>
    private static string Sentence(string text) =>
        text.Split(' ')[0].All(char.IsLetter) ? $"{char.ToUpperInvariant(text[0])}{text[1..]}" : text;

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

    private static string Roughly(double ratio)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(ratio)) - 1);
        return ratio is >= 10 and < 1e9 ? Count((long)(Math.Round(ratio / unit) * unit)) : Number(ratio, 2);
    }

    private static double VarianceRatio(HistoryEntry entry) => Math.Pow(entry.PlainStandardError / entry.StandardError, 2);

    private string Write()
    {
        page.Title(run.Name);
        page.Aside(
            $"Run {run.Id}, to {Words.Of(run.Goal)}: {Words.Of(run.Status)} "
            + $"after {Count(run.Calls)} of {Count(run.Budget, "call")}.");
        page.Card(Answer);
        if (run.Constraints.Count > 0)
        {
            page.Card(() => ConstraintsSection.Write(page, run));
        }

        if (OptimaSection.HasContents(run))
        {
            page.Card(() => OptimaSection.Write(page, run));
        }

        if (run is { Fit: { } fit, Estimate: not null })
        {
            page.Card(() => FitSection.Write(page, run, fit));
        }

        if (run is { Aim: not null, Estimate: not null } && OutputsSection.HasContents(run))
        {
            page.Card(() => OutputsSection.Write(page, run));
        }

        page.Card(Search);
        if (run.History.Count > 0)
        {
            page.Card(Variables);
            page.Card(Strata);
        }

        page.Card(Details);
        return page.ToString();
    }

    private void Answer()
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

        if (run.Feasible == false)
        {
            page.Aside($"At the nearest point, below, the objective is about {Number(run.Estimate?.Mean ?? run.Value)}.");
        }
        else if (run.Estimate is { } estimate)
        {
            Estimated(estimate);
        }
        else if (run.Value is { } value)
        {
            page.Headline(Number(value));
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

        string heading = run.Feasible == false ? "Nearest" : "Value";
        page.LongTable(["Variable", heading, "Start", "Bounds"], [.. variables.Select(Row)], "more variable");
        foreach (string warning in run.Warnings.Skip(leading is null ? 0 : 1))
        {
            page.Warning(Sentence(warning));
        }
    }

    private void Estimated(Estimate estimate)
    {
        string aim = run.Aim is null ? "The objective's expected value"
            : UserText.Shorten(run.Fit is null ? run.Aim : Sentence(run.Aim), LongestAim);
        if (IsOneCall(run) || IsNoiseless(estimate))
        {
            page.Headline(Number(estimate.Mean, ExactDigits));
            page.Aside(IsOneCall(run) ? $"{aim}, from the one call at this point."
                : $"{aim} at this point, with no noise in {Count(estimate.Calls, "fresh call")}.");
            return;
        }

        int digits = Digits(estimate.Mean, estimate.Low, estimate.High);
        page.Headline(Number(estimate.Mean, digits));
        page.Paragraph($"95% interval {Number(estimate.Low, digits)} to {Number(estimate.High, digits)}");
        page.Aside($"{aim} at this point, from {Count(estimate.Calls, "fresh call")}.");
    }

    private string[] Row(Variable variable) =>
    [
        variable.Name, Setting(run.Solution[variable.Name], variable.IsDiscrete, ExactDigits),
        Setting(variable.Start, variable.IsDiscrete), Bounds(variable),
    ];

    private void Search()
    {
        page.Heading("The search");
        if (run.History.Count == 0)
        {
            page.Aside("No iteration has finished, so there is nothing to plot.");
            return;
        }

        page.Aside("One point at the end of each iteration, so the start's value is not shown. The objective is the search's own "
            + "estimate, give or take two standard errors, and can get worse when new draws correct it.");
        Mark[] values =
        [
            .. from entry in run.History
               let reach = 2 * entry.StandardError
               select new Mark(entry.Calls, entry.Value, entry.Value - reach, entry.Value + reach),
        ];

        // A band that dips under zero must not cost a positive objective its log scale.
        Scale? log = Scale.Fit(values.Select(mark => mark.Y), mayBeLog: true) is { IsLog: true } fitted ? fitted : null;
        page.Columns(() =>
        {
            page.Figure("Objective", new("calls", "objective", [new(null, values)]) { X = calls, Y = log });
            page.Figure("Trust-region radius", Against("radius", LineOf(entry => entry.Radius)));
            page.Figure("Sample size", Against("draws a point", LineOf(entry => entry.SampleSize)));
        });
    }

    private void Variables()
    {
        page.Heading("Variables");
        Variable[] free = [.. variables.Where(each => !each.IsFixed)];
        if (free.Length > MostPlots)
        {
            page.Aside($"The {Count(MostPlots)} of {Count(free.Length)} that moved furthest for their scale.");
            Space space = new(free);
            double[] reached = space.ToCoordinates([.. free.Select(each => run.Solution[each.Name])]);
            double[] moved = new SearchBox(space.Coordinates).Step([.. space.Coordinates.Select(each => each.Start)], reached);
            free = [.. free.Index().OrderByDescending(each => Math.Abs(moved[each.Index])).Select(each => each.Item)];
        }

        page.Columns(() => Array.ForEach([.. free.Take(MostPlots)], Plot));

        void Plot(Variable variable)
        {
            Mark[] path = [new(0, variable.Start), .. LineOf(entry => entry.Solution[variable.Name]).Marks];
            Chart chart = Against("value", new Line(null, calls.IsLog ? path[1..] : path));
            Scale values = Scale.Fit(Chart.Heights(chart.Lines), mayBeLog: variable.Log);
            page.Figure(variable.Name, chart with { Y = values, Height = 220 });
        }
    }

    private void Strata()
    {
        page.Heading("The variance that stratification saved");
        HistoryEntry[] noisy = [.. run.History.Where(entry => entry.StandardError > 0 && double.IsFinite(VarianceRatio(entry)))];
        if (run.Solver.Strata == Words.Of(StrataKind.None) || run.Solver.Strata == Words.Of(SamplerKind.Plain))
        {
            page.Paragraph("None: this run's draws were not stratified.");
        }
        else if (noisy.Length == 0)
        {
            page.Paragraph("No variance was left within the strata, so there is no ratio to show.");
        }
        else
        {
            double[] late = [.. noisy.TakeLast(5).Select(VarianceRatio)];
            double ratio = Intervals.Median(late)!.Value;
            page.Paragraph(ratio < 1.1
                ? "Late in the search, plain draws would have done about as well."
                : $"Late in the search, plain draws would have had about {Roughly(ratio)} times the variance, "
                    + "and so needed that many times the calls for the same precision.");
            page.Aside($"That is the median of the last {Count(late.Length, "iteration")}. It is rough: both variances come from "
                + "the same sample, and one that misses a long tail flatters the strata.");
            Line plain = LineOf(entry => entry.PlainStandardError) with { Label = "plain draws" };
            Line stratified = LineOf(entry => entry.StandardError) with { Label = "stratified" };
            page.Columns(() =>
            {
                page.Figure("Standard error of the objective", Against("standard error", stratified, plain));
                page.Figure(
                    "Plain variance over stratified",
                    Against("ratio", new Line(null, [.. noisy.Select(entry => new Mark(entry.Calls, VarianceRatio(entry)))])));
            });
        }
    }

    private void Details()
    {
        page.Heading("The run");
        SolverChoice solver = run.Solver;
        (string Name, string? Value)[] facts =
        [
            ("Ended", run is { Status: RunStatus.Completed, Message: { } reason } ? Sentence(reason) : null),
            ("Solver", Figures.Solver(solver)),
            ("Seed", FormattableString.Invariant($"{run.Seed}")),
            ("Calls", $"{Count(run.Calls)}, of which {Count(run.FailedCalls)} failed"),
            ("Repeated", run.RepeatedCalls > 0 ? $"{Count(run.RepeatedCalls, "call")}, not charged to the budget" : null),
            ("Iterations", $"{Count(run.Iterations)}, of which {Count(run.History.Count(entry => entry.Accepted))} moved"),
            ("Rounds", Count(run.Rounds)),
            ("Started",
                run.CreatedAt is { } at ? FormattableString.Invariant($"{at.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC") : null),
            ("Time", Duration(run.Seconds)),
            ("Slots", run.Busy is { } busy ? $"{Sentence(Share(busy))} busy with this run's calls" : null),
        ];
        page.Facts(facts.Where(fact => fact.Value is not null).Select(fact => (fact.Name, fact.Value!)));
        if (run.SimulatorLog is { } log)
        {
            page.Folded("The end of the simulator's log", () => page.Verbatim(log));
        }
    }

    private Line LineOf(Func<HistoryEntry, double> value) =>
        new(null, [.. run.History.Select(entry => new Mark(entry.Calls, value(entry)))]);

    private Chart Against(string title, params Line[] lines) => new("calls", title, lines) { X = calls };
}
