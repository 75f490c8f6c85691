using System.Text.Json.Serialization;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>What a round of <see cref="GridSearch"/> is for.</summary>
internal enum GridStage
{
    /// <summary>The centre and its rivals on a new level's draws.</summary>
    Entering,

    /// <summary>Both ways along each axis.</summary>
    Stencil,

    /// <summary>The model's best points.</summary>
    Step,

    /// <summary>Neighbours, in the order in which the model ranks them.</summary>
    Poll,

    /// <summary>Far points, for a way into the constraints: see <see cref="Seeking"/>.</summary>
    Scout,

    /// <summary>The centre on a large sample, to measure the random constraints.</summary>
    Anchor,

    /// <summary>The centre on other draws, before the search trusts that there is no noise.</summary>
    Confirm,
}

/// <summary>The work on one level, in its order. A clear gain goes back to the first.</summary>
internal enum GridPhase
{
    /// <summary>All axes move, with a stencil that narrows to the grid.</summary>
    Descending,

    /// <summary>The continuous axes alone.</summary>
    Tuning,
    Polling,

    /// <summary>The continuous axes alone, from each of the best neighbours.</summary>
    Touring,

    /// <summary>Without noise, the continuous axes to the last digit.</summary>
    Polishing,
}

/// <param name="Home">The best point, which stays the answer meanwhile.</param>
/// <param name="Queue">The neighbours that are still to be visited.</param>
/// <param name="Left">The iterations that this visit still has.</param>
internal sealed record Tour(Observation Home, Observation[] Queue, int Left);

/// <summary>A large sample, and what the level's own draws gave at the same point.</summary>
internal sealed record GridAnchor(Observation Sample, Observation OnLevel);

/// <summary>What <see cref="GridSearch"/> remembers.</summary>
internal sealed record GridState
{
    public required Level Level { get; init; }

    public GridStage Stage { get; init; }

    public GridPhase Phase { get; init; }

    /// <summary>The round's points, by site.</summary>
    public double[][] Points { get; init; } = [];

    /// <summary>This level's points, with the centre first.</summary>
    public Observation[] Known { get; init; } = [];

    /// <summary>The Hessian of each statistic in turn, in the box's scales.</summary>
    [JsonConverter(typeof(PackedDoublesConverter))]
    public double[] Curvatures { get; init; } = [];

    public Penalty[] Penalties { get; init; } = [];

    public GridAnchor[] Anchors { get; init; } = [];

    /// <summary>What the anchors say must be added to this level's statistics.</summary>
    public double[]? Offsets { get; init; }

    public Tour? Tour { get; init; }

    /// <summary>The stencil round this centre, at this radius, is known.</summary>
    public bool HasStencil { get; init; }

    /// <summary>The model's last step gained, so it gets another before a stencil is paid for.</summary>
    public bool IsTrusted { get; init; }

    /// <summary>Iterations in a row without a clear gain.</summary>
    public int Idle { get; init; }

    public bool HasScouted { get; init; }

    public int Polls { get; init; }

    /// <summary>The largest radius that flat ground has been searched at.</summary>
    public double Widest { get; init; }

    public long LevelDropped { get; init; }

    public int Strikes { get; init; }

    public bool IsNoisy { get; init; }

    /// <summary>The calls that are kept for the last race, or for the anchors.</summary>
    public long Reserve { get; init; }

    /// <summary>Iterations since the last call. Penalties that shift can lead round in a circle of known points.</summary>
    [JsonIgnore]
    public int Passes { get; init; }

    [JsonIgnore]
    public Observation Centre => Known[0];

    [JsonIgnore]
    public bool HoldsGrid => Phase is GridPhase.Tuning or GridPhase.Touring or GridPhase.Polishing;

    public double[] Corrected(Observation point) => Offsets is null ? point.Values : point.Values.Plus(1, Offsets);

    public bool IsNew(double[] point) => !Known.Any(known => known.Point.AsSpan().SequenceEqual(point));

    public GridState CentredOn(Observation point) =>
        this with { Known = [point, .. Known.Where(other => !other.Point.AsSpan().SequenceEqual(point.Point))] };
}
