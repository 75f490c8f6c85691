using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving;

/// <summary>The part of a solver that picks points and samples. Each state it returns has pending samples or a stop.</summary>
internal interface ISearch
{
    /// <summary>The calls that one iteration needs at the least.</summary>
    long LeastUsefulCalls { get; }

    SolverChoice Choice(SolverState state);

    /// <summary>Starts an iteration from the incumbent: the first, or the next after a stop.</summary>
    SolverState Begin(SolverState state);

    double[] PointOf(SolverState state, int site);

    /// <summary>Takes one outcome for each pending sample.</summary>
    SolverState Absorb(SolverState state, IReadOnlyList<SampleOutcome> outcomes);
}
