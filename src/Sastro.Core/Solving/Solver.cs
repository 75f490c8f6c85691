using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>
/// The method as a pure state machine: <see cref="Ask"/> names the samples that a state needs, and <see cref="Tell"/>
/// turns their statistics into the next state. It has no clock, no I/O and no state of its own.
/// </summary>
internal sealed class Solver
{
    // Two draws a stratum give the smallest error, but too rough an estimate of it for an interval to hold its level.
    // With eight, a 95% interval on lognormal noise still covers only 89%.
    private const int FinalDrawsPerStratum = 32;
    private readonly ISearch search;

    public Solver(SearchPlan plan)
    {
        Plan = plan;
        Space = new(plan.Variables);
        search = Searches.For(plan, Space);
    }

    public SearchPlan Plan { get; }

    public SearchSpace Space { get; }

    public long LeastUsefulBudget => search.LeastUsefulCalls + Plan.Validation;

    private long FinalCalls => Plan.EstimateOnly ? Plan.Budget : Plan.Validation;

    /// <summary>
    /// An estimate alone knows no failure rate yet, so its first quarter finds out how many retries to set aside.
    /// </summary>
    private bool Scouts => Plan is { EstimateOnly: true, Retries: > 0, Budget: >= 16 } && !Plan.AffordsCensus(Plan.Budget);

    public SolverChoice Choice(SolverState state) => search.Choice(state);

    public SolverState Start() => Search(new()
    {
        Phase = SolverPhase.Search,
        Incumbent = Plan.Start(),
        Radius = Plan.Settings.InitialRadius,
        Pending = [],
    });

    /// <summary>
    /// Takes up the search again under this solver's budget. The calls of an abandoned round stay spent. If the search
    /// cannot go on, the final estimate is kept and further calls add to it.
    /// </summary>
    public SolverState Reopen(SolverState state, RoundProgress? abandoned) => Search(state with
    {
        Phase = SolverPhase.Search,
        Rounds = state.Rounds + 1,
        Calls = state.Calls + (abandoned?.Calls ?? 0),
        FailedCalls = state.FailedCalls + (abandoned?.FailedCalls ?? 0),
        LastFailure = state is { Latest: null, Stop.Reason: StopReason.Failed } ? null : state.LastFailure,
        Stop = null,
        FinalProblem = null,
    });

    public Round Ask(SolverState state)
    {
        bool searching = state.Phase == SolverPhase.Search;
        SampleRequest[] requests =
        [
            .. state.Pending.Select(pending => new SampleRequest(
                searching ? search.PointOf(state, pending.Site) : state.Incumbent, pending.Design, pending.KeepValues)),
        ];
        long left = Plan.Budget - state.Calls - (searching ? Plan.Validation : 0) - requests.Sum(request => request.Design.Calls);
        bool probe = state.Calls == state.FailedCalls || (searching && state.FailedPoints > 0);
        return new(requests, probe, Math.Max(0, left));
    }

    public SolverState Tell(SolverState state, RoundOutcome outcome)
    {
        SampleOutcome[] failed = [.. outcome.Samples.Where(sample => sample.Failure is not null)];
        state = state with
        {
            Rounds = state.Rounds + 1,
            Calls = state.Calls + outcome.Calls,
            FailedCalls = state.FailedCalls + outcome.FailedCalls,
            FailedPoints = state.FailedPoints + failed.Count(sample => !sample.Starved),
            LastFailure = failed.FirstOrDefault()?.Failure ?? state.LastFailure,
        };
        if (state.Calls == state.FailedCalls)
        {
            return FailAtStart(state);
        }

        return state.Phase == SolverPhase.Search
            ? ValidateIfStopped(search.Absorb(state, outcome.Samples))
            : AbsorbValidation(state, outcome.Samples[0]);
    }

    private static SolverState Finish(SolverState state) => state with { Phase = SolverPhase.Done, Pending = [] };

    private static SolverState FailAtStart(SolverState state) =>
        Finish(state.Stopped(StopReason.Failed, $"the simulator failed at the start values: {state.LastFailure}"));

    private SolverState Search(SolverState state) => ValidateIfStopped(
        Plan.EstimateOnly ? state.Stopped(StopReason.Budget, $"the estimate is complete")
        : Space.Dimensions == 0 ? state.Stopped(StopReason.Fixed, $"every variable is held fixed, so there is nothing to search")
        : StopRules.AtIterationLimit(Plan, state) ?? search.Begin(state));

    private SolverState ValidateIfStopped(SolverState state)
    {
        if (state.Stop is null)
        {
            return state with { Final = null };
        }

        return state.Stop.Reason == StopReason.Failed
            ? Finish(state)
            : Validate(state, Scouts && state.Final is null ? FinalCalls / 4 : FinalCalls);
    }

    private SolverState Validate(SolverState state, long wanted)
    {
        long calls = Math.Min(wanted, Plan.WithoutRetryReserve(state, Plan.Budget - state.Calls));
        bool isExact = state.Final is { StandardError: 0 } known && known.Calls == Plan.CensusRows;
        if (calls < 2 || isExact)
        {
            return Finish(state);
        }

        SampleDesign design = Plan.AffordsCensus(calls)
            ? SampleDesign.Census(Plan.CensusRows, state.DrawsNamed)
            : FinalEstimate.Design(
                calls,
                Plan.Settings.Strata == StrataKind.None ? 0 : Plan.NoiseDimensions,
                FinalDrawsPerStratum,
                state.DrawsNamed);
        return state with
        {
            Phase = SolverPhase.Validation,
            Pending = [new(0, design, false)],
            DrawsNamed = state.DrawsNamed + design.Calls,
        };
    }

    private SolverState AbsorbValidation(SolverState state, SampleOutcome sample)
    {
        if (sample.Failure is { } failure)
        {
            bool keepScout = sample.Starved && state.Final is not null;
            string problem = sample.Starved ? $"no call was left to retry a failed one: {failure}" : failure;
            return Plan.EstimateOnly && !keepScout
                ? FailAtStart(state with { Final = null })
                : Finish(state with { FinalProblem = problem });
        }

        FinalEstimate estimate = FinalEstimate.Of(sample.Statistics);
        bool wasScout = state.Final is null && Scouts;
        state = state with { Final = sample.Statistics.IsExact ? estimate : state.Final?.Pool(estimate) ?? estimate };
        return wasScout ? Validate(state, FinalCalls) : Finish(state);
    }
}
