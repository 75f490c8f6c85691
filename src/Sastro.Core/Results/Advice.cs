using Sastro.Core.Solving;
using static System.FormattableString;

namespace Sastro.Core.Results;

/// <summary>What to do next with a stored run, as shell commands. Each has its reason in a comment after it.</summary>
internal static class Advice
{
    private const string Comment = "  # ";

    /// <summary>Four times the calls halve an error of sampling, or better.</summary>
    private const int Growth = 4;
    private const int MostNames = 3;

    /// <param name="run">The run.</param>
    /// <param name="plan">Its problem.</param>
    /// <param name="file">Its run file, as the user named it. Null if there is none to run again.</param>
    /// <param name="simulator">The catalog entry that it used, if any.</param>
    /// <param name="isOnCluster">Whether the store's cluster drove it.</param>
    public static string[] For(RunResult run, SearchPlan plan, string? file, string? simulator, bool isOnCluster)
    {
        string? problem = file is null ? null : Shell.Path(file) + (simulator is null ? "" : $" --simulator {Shell.Word(simulator)}");
        return plan.EstimateOnly ? []
            : [.. Steps(run, plan, problem, isOnCluster).Select(step => $"sastro {step.Command}{Comment}{step.Reason}")];
    }

    /// <summary>The same advice, with another command line in place of the arguments that it had.</summary>
    public static string Rewritten(string advice, Func<string, string> lineOf)
    {
        int end = advice.LastIndexOf(Comment, StringComparison.Ordinal);
        return lineOf(advice["sastro ".Length..end]) + advice[end..];
    }

    private static IEnumerable<(string Command, string Reason)> Steps(
        RunResult run, SearchPlan plan, string? file, bool isOnCluster)
    {
        (string place, string start) = isOnCluster ? (" --cluster", "submit") : ("", "run");
        string resume = $"resume {run.Id}{place}";
        if (run.Status != RunStatus.Completed)
        {
            yield return run.Status switch
            {
                RunStatus.Failed => (resume, "once the cause of the failure is mended"),
                RunStatus.Queued or RunStatus.Running => ($"watch {run.Id}", "to wait for its end"),
                _ => (resume, "to go on from where it stopped"),
            };
            yield break;
        }

        if (run is { Settled: false, StopReason: StopReason.Budget or StopReason.Time })
        {
            string more = run.StopReason == StopReason.Time
                ? Invariant($"--max-time {Math.Ceiling(Growth * plan.MaxSeconds ?? 0):F0}s")
                : Invariant($"--budget {Math.Max(Growth * run.Budget, new Coordinator(plan).LeastUsefulBudget)}");
            yield return ($"{resume} {more}",
                run.Feasible == false ? "more calls may find a point that meets the constraints" : "more calls are likely to gain");
        }

        if (file is not null)
        {
            if (Edit(run, plan) is { } edit)
            {
                yield return ($"{start} {file} --from {run.Id}", edit);
            }

            if (run.Feasible != false && run.Constraints.Any(each => each.Holds is null))
            {
                yield return (
                    Invariant($"estimate {file} --from {run.Id} --samples {Math.Max(1000, Growth * Growth * run.Estimate?.Calls ?? 0)}{place}"),
                    "to check the constraints that are too close to tell");
            }

            if ((run.Settled == true || run.Feasible == false) && CouldBeGlobal(plan))
            {
                yield return (Invariant($"{start} {file} --search global --budget {run.Budget}"),
                    "this search was local, and a better optimum may lie elsewhere");
            }
        }

        yield return ($"report {run.Id} --out {run.Id}.html", "to see the answer and what matters on a page");
    }

    /// <summary>What the run file would need for the search to get further.</summary>
    private static string? Edit(RunResult run, SearchPlan plan)
    {
        // A variable that cannot go below zero, or that is a choice of yes or no, has no range to widen.
        string[] held =
        [
            .. from variable in plan.Variables
               where run.Variables?[variable.Name] is { AtBound: true, Matters: not false } && run.Solution[variable.Name] != 0
                   && variable is not { Min: 0, Max: 1 }
               select variable.Name,
        ];
        return run.Feasible == false ? "after you ease the constraints that fail, or widen the bounds"
            : run.StopReason == StopReason.Unbounded ? "after you give the variables a min and a max"
            : run is { StopReason: StopReason.Iterations, Settled: false } ? "after you raise maxIterations"
            : run.StopReason == StopReason.Flat ? "after you give the variables a larger scale, since no step changed the aim"
            : held is [] ? null
            : $"if you can widen the bounds of {string.Join(", ", held.Take(MostNames))}{(held.Length > MostNames ? " and others" : "")}";
    }

    private static bool CouldBeGlobal(SearchPlan plan) =>
        plan is { Search: SearchKind.Local, Settings.Preset: Presets.Auto }
        && plan.Variables.All(variable => variable is { Min: not null, Max: not null } && !SearchBox.HasLooseBounds(variable))
        && plan.Variables.Count(variable => !variable.IsFixed) is > 0 and <= Searches.MostGlobalVariables;
}
