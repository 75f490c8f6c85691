namespace Sastro.Core.Solving;

/// <summary>
/// How fast a run with a time limit goes, and so how many calls it has time for. The search then plans for that as for any
/// budget.
/// </summary>
/// <param name="Seconds">The run's time when its last round ended.</param>
/// <param name="Rate">Calls a second, in the wide rounds.</param>
/// <param name="Latency">The time of a round of few calls.</param>
/// <param name="Widest">The calls of the widest round.</param>
internal sealed record Pace(double Seconds, double Rate = 0, double Latency = 0, long Widest = 0)
{
    /// <summary>The plan ends at this share of the limit, so that a slow round is seldom cut off.</summary>
    private const double PlannedShare = 0.94;

    /// <summary>A search that is still out at this share of the limit is cut off, for the sake of the final estimate.</summary>
    private const double SearchShare = 0.96;

    /// <summary>Before any call is timed, it plans for so many stencils, which makes the first level a small one.</summary>
    private const int FirstStencils = 25;
    private const double LeastValidationShare = 0.05;

    public Pace After(long calls, double now)
    {
        double seconds = Math.Max(1e-6, now - Seconds);
        double rate = calls / seconds;
        return new(
            now, calls >= Widest ? rate : 4 * calls >= Widest ? (rate + Rate) / 2 : Math.Max(rate, Rate),
            Latency == 0 ? seconds : Math.Min(seconds, 1.3 * Latency), Math.Max(Widest, calls));
    }

    /// <summary>The plan with the budget and the validation that the time left pays for.</summary>
    public SearchPlan Limit(SearchPlan plan, long spent)
    {
        (double limit, long first) =
            (plan.MaxSeconds!.Value, FirstStencils * (plan.Variables.Count + 4L) * plan.Settings.MinSampleSize);
        double left = (PlannedShare * limit) - Seconds;
        double calls = Rate == 0 ? first : Rate * Math.Max(left - Latency, Math.Min(Latency, limit - Seconds));

        // The first rounds are narrow and start the simulator, so they understate the pace.
        calls = Seconds < limit / 4 && left > 8 * Latency ? Math.Max(calls, first + spent) : calls;
        long budget = (long)Math.Min(plan.Budget, spent + Math.Max(2, calls));
        long validation = (long)(budget * Math.Max(LeastValidationShare, (double)plan.Validation / plan.Budget));
        validation = plan.Validation == 0 ? 0 : Math.Clamp(validation, 2, plan.Validation);
        return budget == plan.Budget ? plan : plan with
        {
            Budget = budget,
            Validation = left < 2 * Latency && validation > 0 ? Math.Min(plan.Validation, Math.Max(validation, budget - spent))
                : validation,
        };
    }

    /// <summary>Whether the round under way must be given up.</summary>
    public bool IsOverdue(double limit, SolverPhase phase, double now) =>
        now >= (phase == SolverPhase.Search ? Math.Max(limit / 2, Math.Min(SearchShare * limit, limit - Latency)) : limit);
}
