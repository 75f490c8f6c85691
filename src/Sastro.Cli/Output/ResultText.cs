using Sastro.Contracts;
using Sastro.Core;
using Sastro.Core.Results;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli.Output;

/// <summary>A run's result or state, for a person or a script.</summary>
internal static class ResultText
{
    private const int MostLines = 20;

    public static void Print(RunResult run, Invocation invocation, bool withLog)
    {
        run = invocation.WithOwnOptions(run);
        if (invocation.Json)
        {
            Terminal.PrintJson(run, ResultJson.Default.RunResult);
        }
        else
        {
            Terminal.Print(Describe(run));
            if (run.SimulatorLog is { } log && (withLog || run.Status == RunStatus.Failed) && !Quotes(run.Message, log))
            {
                Terminal.Print($"\nThe simulator's log ends:\n  {log.TrimEnd().ReplaceLineEndings("\n  ")}");
            }
        }
    }

    /// <summary>Prints how a run that was waited for has ended, and what to do next.</summary>
    public static async Task<ExitCode> ConcludeAsync(RunResult run, Invocation invocation)
    {
        Print(run, invocation, withLog: false);
        if (invocation.Json)
        {
            foreach (string note in run.Warnings.Select(Warning)
                .Concat(run.Status == RunStatus.Failed ? [$"error: {run.Message}"] : []))
            {
                Terminal.Note(note);
            }
        }

        if (run.Status is RunStatus.Interrupted or RunStatus.Cancelled or RunStatus.Failed)
        {
            bool onCluster = await invocation.Store.Runs.ReadAsync(run.Id) is { Record.Owner: null };
            string when = run.Status == RunStatus.Failed ? " once the cause is mended" : "";
            Terminal.Note($"The run is saved. To go on{when}: {invocation.ResumeLine(run.Id, onCluster)}");
        }

        return run.Status switch
        {
            RunStatus.Completed => ExitCode.Done,
            RunStatus.Interrupted => ExitCode.Interrupted,
            _ => ExitCode.Failed,
        };
    }

    public static string Warning(string text) => $"warning: {text}";

    /// <summary>Rows for the statistics of a formula that has several, and for the outputs that a simulator lists.</summary>
    public static IEnumerable<string[]> Parts(RunResult run) => run.Aim is null ? [] :
    [
        .. Labelled("statistics", run.Statistics?.Where(each => !ConstraintText.IsShownElsewhere(run, each.Key))
            .Select(each => $"{UserText.Brief(each.Key)} = {Figures.Figure(run, each.Value)}")),
        .. Labelled("mean outputs", run.Outputs?.Select(each => each.Value.IsList
            ? $"{each.Key}: a list of {Figures.Count(each.Value.Items.Count)}, from "
                + $"{Figures.Number(each.Value.Items.Min(item => item.Mean), 4)} "
                + $"to {Figures.Number(each.Value.Items.Max(item => item.Mean), 4)}"
            : $"{each.Key} = {Figures.Figure(run, each.Value.Items[0])}")),
    ];

    /// <summary>Rows for the constraints. Those that fail or bind come first, since a long list is cut short.</summary>
    public static IEnumerable<string[]> Constraints(RunResult run)
    {
        IEnumerable<ConstraintResult> ordered = run.Constraints.Count <= MostLines ? run.Constraints
            : run.Constraints.OrderBy(each => (each.Holds != false, each.Price is null, each.Holds == true));
        return
        [
            .. Labelled("constraints", ordered.Select(each => $"{UserText.Brief(each.Formula)}: {ConstraintText.Verdict(each)}"
                + (each.Value is null ? "" : $"; its left side is {ConstraintText.LeftSide(each)}"))),
            .. Labelled("", ConstraintText.CloseNote(run) is { } note ? [note] : []),
            .. Labelled("binding", from each in run.Constraints
                                   let easing = ConstraintText.Easing(run, each)
                                   where easing is not null
                                   select $"{UserText.Brief(each.Formula)}: {easing}"),
        ];
    }

    private static IEnumerable<string[]> Labelled(string label, IEnumerable<string>? lines)
    {
        string[] all = [.. lines ?? []];
        return Terminal.Labelled(
            label, all.Length <= MostLines ? all
                : [.. all[..MostLines], $"and {Figures.Count(all.Length - MostLines)} more; see --json"]);
    }

    /// <summary>A message indents the log that it quotes.</summary>
    private static bool Quotes(string? message, string log) =>
        message is not null && log.Split('\n').All(line => message.Contains(line, StringComparison.Ordinal));

    public static string Describe(RunResult run)
    {
        string? leading = ResultWarnings.Leading(run);
        string reason = run.StopReason is { } stop and not StopReason.Failed ? $" ({Words.Of(stop)})" : "";
        reason += run.Feasible == false ? ", with no feasible point" : "";
        string? state = FindingsText.Verdict(run)
            ?? (run.Message is [var first, .. var rest] ? $"{char.ToUpperInvariant(first)}{rest}" : null);
        string[][][] groups =
        [
            [.. Answer(run)], [.. Constraints(run)], [.. Matters(run)], [.. Optima(run), .. Parts(run)],
            [.. Next(run)], [.. Search(run)],
        ];
        IEnumerable<string> lines =
        [
            .. leading is null ? (string[])[] : [Warning(leading), ""],
            $"Run {run.Id}, to {Words.Of(run.Goal)} {UserText.Quote(run.Name)}: {Words.Of(run.Status)}{reason}",
            .. state is null ? (string[])[] : [state],
            Terminal.Table(groups.Where(rows => rows.Length > 0).SelectMany(rows => rows.Prepend([]))),
            .. run.Warnings.Skip(leading is null ? 0 : 1).Select(warning => $"\n{Warning(warning)}"),
        ];
        return string.Join('\n', lines);
    }

    private static List<string[]> Answer(RunResult run)
    {
        KnownDigits digits = new(run);
        string label = run.Feasible == false ? "nearest point" : run.Status == RunStatus.Completed ? "solution" : "best so far";
        List<string[]> rows =
        [
            .. Terminal.Labelled(label, run.Solution.Keys.Select(name => $"{name} = {digits.Value(name)}")),
            .. Labelled("", digits.Caution is { } caution ? [caution] : []),
            .. Labelled(Words.Of(run.Goal), run.Aim is null ? [] : [UserText.Brief(run.Aim)]),
        ];
        if (run.Estimate is { } estimate)
        {
            rows.Add(["estimate", Figures.IsOneCall(run)
                ? $"{Figures.Exact(run, estimate.Mean)}, from the one call at this point"
                : Figures.IsNoiseless(estimate)
                    ? $"{Figures.Exact(run, estimate.Mean)}, with no noise in {Figures.Count(estimate.Calls, "fresh call")}"
                : $"{Figures.Interval(estimate)}, from {Figures.Count(estimate.Calls, "fresh call")}"]);
        }
        else if (run.Value is { } value)
        {
            rows.Add(["value", $"{Figures.Searched(run, value)}, the search's own estimate, which is optimistic"]);
        }

        if (run is { Gain: { } gain, Feasible: not false })
        {
            rows.Add(["gain", $"{Figures.Figure(run, gain)}, on the start{ConstraintText.StartNote(run)}"]);
        }

        return rows;
    }

    private static IEnumerable<string[]> Matters(RunResult run)
    {
        if (FindingsText.Table(run) is not [var header, _, ..] table)
        {
            return [];
        }

        string[] lines = Terminal.Table([[.. header.Select(Uncapitalized)], .. table[1..]]).Split('\n');
        return [["what matters", lines[0]], .. Labelled("", lines[1..])];

        static string Uncapitalized(string text) => $"{char.ToLowerInvariant(text[0])}{text[1..]}";
    }

    private static IEnumerable<string[]> Optima(RunResult run) => Labelled("other optima", run.Alternatives?
        .Select(other => $"{Figures.Number(other.Value)} at {OptimaText.Place(run, other)}")
        .Concat(OptimaText.Verdict(run) is { } verdict ? [verdict] : []));

    /// <summary>A reason has a line of its own, or few commands would fit on theirs.</summary>
    private static IEnumerable<string[]> Next(RunResult run) => Terminal.Labelled("next", run.Advice.Select(FindingsText.Split)
        .SelectMany(each => each.Reason is null ? (string[])[each.Command] : [$"# {each.Reason}", each.Command]));

    private static IEnumerable<string[]> Search(RunResult run)
    {
        string failed = run.FailedCalls > 0 ? Invariant($", {run.FailedCalls:N0} failed") : "";
        string repeated = run.RepeatedCalls > 0 ? Invariant($", and {run.RepeatedCalls:N0} repeated") : "";
        string work = Invariant($"{run.Iterations:N0} iterations and {run.Rounds:N0} rounds in {Figures.Duration(run.Seconds)}");
        return
        [
            .. Labelled("ended", run is { Status: RunStatus.Completed, Message: { } why } ? [why] : []),
            ["calls", Invariant($"{run.Calls:N0} of {run.Budget:N0}{failed}{repeated}; {work}")],
            .. Labelled("slots", run.Busy is { } busy ? [$"{Figures.Share(busy)} busy with this run's calls"] : []),
            ["solver", Invariant($"{Figures.Solver(run.Solver)}; seed {run.Seed}")],
        ];
    }
}
