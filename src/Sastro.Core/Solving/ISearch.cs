using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving;

/// <summary>
/// The part of a solver that picks points and samples, in its own coordinates and within its share of the budget. Each state
/// that it returns has pending samples or a stop.
/// </summary>
internal interface ISearch
{
    /// <summary>The calls that one iteration needs at the least.</summary>
    long LeastUsefulCalls { get; }

    SolverChoice Choice(SearchState state);

    /// <summary>Whether it has looked for noise, and seen none.</summary>
    bool SeemsNoiseless(SearchState state) => false;

    /// <summary>Starts an iteration from the incumbent: the first, or the next after a stop.</summary>
    SearchState Begin(SearchState state);

    double[] PointOf(SearchState state, int site);

    /// <summary>Takes one outcome for each pending sample.</summary>
    SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes);

    /// <summary>The point at which it expects to stop after the pending round. Null if it will go on, or cannot tell.</summary>
    double[]? LikelyEnd(SearchState state) => null;

    /// <summary>The models with which it has stopped. Null if it keeps none, or has too few points for one.</summary>
    FinalModel? LastModel(SearchState state) => null;
}
