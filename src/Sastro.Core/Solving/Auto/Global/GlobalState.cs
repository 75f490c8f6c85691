using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving.Auto.Global;

internal enum GlobalStage
{
    /// <summary>Points all over the box, to choose starts from.</summary>
    Scattering,

    /// <summary>Local searches side by side, on one small sample.</summary>
    Exploring,

    /// <summary>The best optima on fresh shared draws.</summary>
    Comparing,

    /// <summary>One search from the winner, with the calls that are left.</summary>
    Refining,
}

/// <summary>A local search, and the point that it set out from.</summary>
/// <param name="Start">That point.</param>
/// <param name="State">The search.</param>
/// <param name="Calls">What it has spent.</param>
/// <param name="IsSpread">Its start owed nothing to the optima found so far.</param>
internal sealed record Walker(double[] Start, SearchState State, long Calls = 0, bool IsSpread = true);

/// <summary>A point and how good it is on the small sample, and where its search would have gone next.</summary>
internal sealed record Place(double[] Point, Score Score, double[]? Heading = null);

/// <summary>What <see cref="GlobalSearch"/> remembers.</summary>
internal sealed record GlobalState
{
    public required GlobalStage Stage { get; init; }

    /// <summary>The small sample.</summary>
    public required Level Level { get; init; }

    /// <summary>The points of a round that no local search asked for, by site.</summary>
    public double[][] Points { get; init; } = [];

    /// <summary>
    /// How many of them are finalists. Each further one lies between a finalist after the first and a better one.
    /// </summary>
    public int Finalists { get; init; }

    /// <summary>The starts that are still to be tried, the most promising first.</summary>
    public double[][] Starts { get; init; } = [];

    public Walker[] Walkers { get; init; } = [];

    /// <summary>Where searches have ended, the best first.</summary>
    public Place[] Optima { get; init; } = [];

    /// <summary>The searches that have set out.</summary>
    public int Launched { get; init; }

    public Penalty[] Penalties { get; init; } = [];

    public Exploration Summary { get; init; } = new([], 0, 0);
}
