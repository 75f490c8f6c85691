using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving;

/// <summary>
/// Saves a round where rounds cost more than calls: the validation goes along with what looks like the search's last round.
/// The search never sees those draws, so they are as fresh as later ones would be.
/// </summary>
internal sealed class EarlyValidation(SearchPlan plan)
{
    /// <summary>Whether the plan fills slots, and has a validation that takes calls.</summary>
    public static bool Suits(SearchPlan plan) => plan is { Parallel: > 1, Validation: > 0 } && !plan.IsDeterministic();

    /// <summary>Adds it to the round, if the budget could pay for another in case the search ends elsewhere.</summary>
    /// <param name="state">A state whose search has asked for a round.</param>
    /// <param name="end">Where the search expects to end, in the user's units.</param>
    public SolverState Join(SolverState state, double[] end)
    {
        // Under a time limit, and after a larger budget, the validation's size is known only when the search has ended.
        if (!Suits(plan) || state is not { Pace: null, IsExtended: false })
        {
            return state;
        }

        long beside = state.Pending.Sum(sample => sample.Design.Calls);
        SolverState after = state with { Incumbent = end, Calls = state.Calls + beside };
        SolverState asking = new Validator(plan).Begin(after, beside);
        bool isAffordable = asking.Pending.Sum(sample => sample.Design.Calls) <= plan.SearchCallsLeft(after);
        return asking.Pending is not [{ Role: SampleRole.Solution }, ..] || !isAffordable ? state : state with
        {
            DrawsNamed = asking.DrawsNamed,
            Pending =
            [
                .. state.Pending,
                .. asking.Pending.Select(sample =>
                    sample with { Point = PointChange.Between(state.Incumbent, sample.Point.From(end)) }),
            ],
        };
    }

    /// <summary>Null unless the last round validated the very point at which the search has stopped.</summary>
    /// <param name="stopped">The state after that round.</param>
    /// <param name="asked">The state before it.</param>
    /// <param name="samples">All its outcomes.</param>
    public SolverState? Absorb(SolverState stopped, SolverState asked, IReadOnlyList<SampleOutcome> samples)
    {
        (PendingSample Request, SampleOutcome Outcome)[] own =
            [.. asked.Pending.Zip(samples).Where(each => each.First.Role != SampleRole.Search)];
        return own is [var first, ..] && first.Request.Point.From(asked.Incumbent).SequenceEqual(stopped.Incumbent)
            && !own.Any(each => each.Outcome.Starved)
            ? new Validator(plan).Absorb(
                stopped with { Pending = [.. own.Select(each => each.Request)] }, [.. own.Select(each => each.Outcome)])
            : null;
    }
}
