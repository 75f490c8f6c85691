using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving;

/// <summary>The limits that end any search. Each message gives the value and the threshold.</summary>
internal static class StopRules
{
    private const int MostStrikes = 5;
    private const double UnboundedRatio = 1e50;

    public static double MaxRadius(this SearchPlan plan, SearchBox space) =>
        plan.Settings.MaxRadius
        ?? (plan.Settings.InitialRadius * (space.IsBoxed && plan.Variables.All(v => v.Scale is null) ? 2 : 1e6));

    public static SearchState OutOfBudget(SearchState state, long needed) => state.Stopped(
        StopReason.Budget,
        $"the budget ended the search, with {state.CallsLeft:N0} calls left and {needed:N0} needed to go on");

    public static SearchState Starved(SearchPlan plan, SearchState state) =>
        state.Stopped(StopReason.Budget, $"the budget of {plan.Budget:N0} calls left none to retry a failed call");

    /// <summary>Whether the objective's changes have outgrown the first ones beyond any change of scale.</summary>
    public static bool Diverges(SearchBox space, double change, double firstChange) =>
        change / UnboundedRatio > firstChange && !space.IsBoxed;

    public static SearchState Unbounded(SearchState state) =>
        state.Stopped(StopReason.Unbounded, $"the objective reached {state.Latest!.Value:G4} and improves ever faster");

    public static SearchState Flat(SearchState state) =>
        state.Stopped(StopReason.Flat, $"the objective was {state.Latest!.Value:G6} at every point tried");

    /// <summary>Null if the search may try again after the incumbent failed so many times in a row.</summary>
    public static SearchState? AfterLostCentre(SearchPlan plan, SearchState state, int strikes, string failure) =>
        state.Latest is null
            ? plan.MaxFailedShare > 0 && !plan.IsDeterministic() && strikes < RoundLedger.MostProbes ? null
            : state.Stopped(StopReason.Failed, $"the simulator failed at the start values: {failure}")
        : strikes < MostStrikes ? null
        : state.Stopped(
            StopReason.Failed, $"the simulator failed {MostStrikes} times in a row at points where it had worked: {failure}");

    public static SearchState? AfterIteration(SearchPlan plan, SearchState state, bool sawChange, bool diverges)
    {
        SolverSettings settings = plan.Settings;
        if (diverges)
        {
            return Unbounded(state);
        }

        if (state.Radius < settings.MinRadius)
        {
            return sawChange
                ? state.Stopped(
                    StopReason.Converged, $"the radius {state.Radius:G3} fell under minRadius {settings.MinRadius:G3}")
                : Flat(state);
        }

        return AtIterationLimit(plan, state);
    }

    public static SearchState? AtIterationLimit(SearchPlan plan, SearchState state) =>
        state.Latest?.Iteration >= plan.Settings.MaxIterations
            ? state.Stopped(StopReason.Iterations, $"the run reached maxIterations {plan.Settings.MaxIterations}")
            : null;
}
