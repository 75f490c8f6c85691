namespace Sastro.Core.Solving;

/// <summary>How a run's calls are shared between the search, retries, the final estimate and the gain.</summary>
internal static class Budget
{
    /// <summary>The calls that the searches may still plan, with the validation and likely retries set aside.</summary>
    public static long SearchCallsLeft(this SearchPlan plan, SolverState state) =>
        WithoutRetryReserve(plan, state, plan.Budget - plan.KeptForValidation() - state.Calls);

    /// <summary>
    /// The paper's presets keep their search's budget, and so their solutions. Their gain is paid for by what the search leaves
    /// over, or else by the final estimate.
    /// </summary>
    public static long KeptForValidation(this SearchPlan plan) => plan.Validation
        + (plan.Settings.Preset == Presets.Auto ? Math.Min(plan.GainCalls(), (plan.Budget - plan.Validation) / 10) : 0);

    /// <summary>The draws on which the start is compared with the solution. Pairs need far fewer than an estimate does.</summary>
    public static long GainCalls(this SearchPlan plan) => Math.Min(
        Math.Min(Math.Max(2, plan.Validation / 2), plan.Validation),
            Math.Clamp(plan.Validation / 4, 16, Validator.MostPairs(plan)));

    /// <summary>Once calls have failed, sets aside twice the retries that their rate predicts.</summary>
    public static long WithoutRetryReserve(this SearchPlan plan, SolverState state, long calls)
    {
        if (plan.Retries == 0 || state.FailedCalls == 0)
        {
            return Math.Max(0, calls);
        }

        double share = Math.Min(0.5, 2.0 * state.FailedCalls / state.Calls);
        return Math.Max(0, (long)(calls * (1 - share)) - plan.Retries);
    }
}
