using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>
/// A run under way: the solver's state and the books of its current round. The run grain and the in-process driver
/// both move a run through this class and no other.
/// </summary>
internal sealed class RunProgress
{
    public RunProgress(Coordinator coordinator, SolverState state, RoundProgress? round = null)
    {
        // A migration leaves no samples pending where it had to give up the round that was open.
        bool hasLostRound = state is { Phase: SolverPhase.Search, Pending: [] };
        Coordinator = coordinator;
        State = hasLostRound ? coordinator.Reopen(state, round) : state;
        Ledger = OpenLedger(hasLostRound ? null : round);
    }

    public Coordinator Coordinator { get; }

    /// <summary>The seconds that the run has taken. Only a run with a time limit reads it.</summary>
    public Func<double> Clock { get; init; } = () => 0;

    public SolverState State { get; private set; }

    /// <summary>Null once the run is done.</summary>
    public RoundLedger? Ledger { get; private set; }

    /// <summary>Results belong to one wave of one round, and mean nothing in any other.</summary>
    public (long Round, int Wave) Position => (State.Rounds, Ledger?.Progress.Wave ?? 0);

    /// <summary>
    /// Takes in a result of the current wave; returns the calls that were news, and the iteration it finished, if
    /// any.
    /// </summary>
    public (IReadOnlyList<CallRange> Accepted, IterationRecord? Finished) Record(int request, BlockResult result)
    {
        IReadOnlyList<CallRange> accepted = Ledger!.Record(request, result);
        if (!Ledger.IsComplete)
        {
            return (accepted, null);
        }

        int? before = State.Latest?.Iteration;
        State = Coordinator.Tell(State with { Pace = State.Pace?.After(Ledger.Progress.Calls, Clock()) }, Ledger.Outcome());
        Ledger = OpenLedger(null);
        return (accepted, State.Latest?.Iteration == before ? null : State.Latest);
    }

    /// <summary>Gives up the round under way if the time limit demands it, and returns whether it did.</summary>
    public bool Expire()
    {
        if (Ledger is null || State.Pace is not { } pace
            || !pace.IsOverdue(Coordinator.Plan.MaxSeconds!.Value, State.Phase, Clock()))
        {
            return false;
        }

        State = Coordinator.Expire(State with { Pace = pace with { Seconds = Clock() } }, Ledger.Progress);
        Ledger = OpenLedger(null);
        return true;
    }

    /// <summary>Goes back to the start of the round that an earlier state asked for.</summary>
    public void Restore(SolverState state)
    {
        State = state;
        Ledger = OpenLedger(null);
    }

    private RoundLedger? OpenLedger(RoundProgress? saved) =>
        State.Phase == SolverPhase.Done ? null : new(Coordinator.Ask(State), Coordinator.Plan.Retries, saved);
}
