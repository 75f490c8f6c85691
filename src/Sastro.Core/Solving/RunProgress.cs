using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving;

/// <summary>
/// A run under way: the solver's state and the books of its current round. The run grain and the in-process driver
/// both move a run through this class and no other.
/// </summary>
internal sealed class RunProgress
{
    public RunProgress(Solver solver, SolverState state, RoundProgress? round = null)
    {
        Solver = solver;
        State = state;
        Ledger = OpenLedger(round);
    }

    public Solver Solver { get; }

    public SolverState State { get; private set; }

    /// <summary>Null once the run is done.</summary>
    public RoundLedger? Ledger { get; private set; }

    /// <summary>Results belong to one wave of one round, and mean nothing in any other.</summary>
    public (long Round, int Wave) Position => (State.Rounds, Ledger?.Progress.Wave ?? 0);

    /// <summary>
    /// Takes in a result of the current wave; returns how many calls were news, and the iteration it finished, if
    /// any.
    /// </summary>
    public (long Accepted, IterationRecord? Finished) Record(int request, BlockResult result)
    {
        long accepted = Ledger!.Record(request, result);
        if (!Ledger.IsComplete)
        {
            return (accepted, null);
        }

        int? before = State.Latest?.Iteration;
        State = Solver.Tell(State, Ledger.Outcome());
        Ledger = OpenLedger(null);
        return (accepted, State.Latest?.Iteration == before ? null : State.Latest);
    }

    private RoundLedger? OpenLedger(RoundProgress? saved) =>
        State.Phase == SolverPhase.Done ? null : new(Solver.Ask(State), Solver.Plan.Retries, saved);
}
