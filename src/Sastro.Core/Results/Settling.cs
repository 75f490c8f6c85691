using Sastro.Core.Solving;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Results;

/// <summary>Whether more calls are likely to gain little.</summary>
internal static class Settling
{
    /// <summary>Null while the search goes on, and for a run that has failed or that kept no trend.</summary>
    public static bool? IsSettled(SearchPlan plan, SolverState state) =>
        state.Phase != SolverPhase.Done || plan.EstimateOnly ? null : state.Stop!.Reason switch
        {
            StopReason.Failed => null,
            StopReason.Fixed => true,
            StopReason.Unbounded => false,
            _ when state.Latest is null || Feasibility.IsFeasible(plan, state) == false || MayHaveMissedNoise(plan, state) => false,
            StopReason.Converged or StopReason.Flat => true,
            _ => state.Trend is not { } trend ? null
                : (Thresholds.RecentShare * trend.Recent) + Remaining(state)
                    < Thresholds.SettledShare * Gain(plan, state, trend),
        };

    /// <summary>
    /// A search that saw no noise in its first few draws goes on with one. Its models say nothing of the true optimum if the
    /// validation shows noise, or if there are random inputs and no further draws were looked at.
    /// </summary>
    public static bool MayHaveMissedNoise(SearchPlan plan, SolverState state) =>
        state.SeemsNoiseless && !plan.IsDeterministic() && !plan.AffordsCensus(state.Latest?.SampleSize ?? 0)
        && (state.Final is { } final ? final.WithInterval().StandardError > 0
            : plan.NoiseDimensions > 0 && state.Stop?.Reason is not (StopReason.Converged or StopReason.Flat));

    /// <summary>A search that keeps no models cannot vouch for gains under the error of its estimates.</summary>
    private static double Remaining(SolverState state) =>
        state.Appraisal is { } appraisal ? appraisal.Remaining ?? 0 : state.Latest!.StandardError;

    /// <summary>From a start that breaks a constraint, a step that costs may be progress, so only the size counts.</summary>
    private static double Gain(SearchPlan plan, SolverState state, Trend trend) =>
        !plan.Aim.HasRandomConstraints && state.Findings?.Gain is { } gain ? gain.WithInterval().Mean : trend.Gain();
}
