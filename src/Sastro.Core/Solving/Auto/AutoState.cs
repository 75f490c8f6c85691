using System.Text.Json.Serialization;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What the simulator's noise has shown itself to be.</summary>
internal enum NoiseKind
{
    /// <summary>No two draws have differed.</summary>
    None,

    /// <summary>On shared draws it cancels, and the estimate is a smooth function.</summary>
    Smooth,

    /// <summary>On shared draws jumps and kinks leave some of it.</summary>
    Rough,

    /// <summary>Two points that all but coincide get unrelated noise.</summary>
    Unpaired,
}

/// <summary>What one model hands on to the next. Both hold in the unit ball of a region with this radius.</summary>
/// <param name="Radius">That radius.</param>
/// <param name="Curvatures">The Hessian of each statistic in turn.</param>
/// <param name="Misfit">The size of the aim's changes that no quadratic describes.</param>
internal sealed record Prior(
    double Radius, [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Curvatures, double Misfit);

/// <summary>What <see cref="AutoSearch"/> remembers.</summary>
internal sealed record AutoState
{
    /// <summary>What the round under way is for.</summary>
    public required Stage Stage { get; init; }

    /// <summary>The round's probes, by site.</summary>
    public Probe[] Probes { get; init; } = [];

    /// <summary>How many of them, at the end, only fill slots: see <see cref="Padding"/>.</summary>
    public int Padded { get; init; }

    public required Level Level { get; init; }

    public required Shape Shape { get; init; }

    /// <summary>The points that it knows: the centre, and then the others from the newest to the oldest.</summary>
    public Observation[] Known { get; init; } = [];

    public Prior? Prior { get; init; }

    /// <summary>By random constraint.</summary>
    public Penalty[] Penalties { get; init; } = [];

    /// <summary>
    /// Without noise: by constraint, its price in the last sound model. The last models of all see little but rounding.
    /// </summary>
    public Easing?[]? Easings { get; init; }

    /// <summary>The calls that <see cref="Assurance"/> may claim.</summary>
    public long Reserve { get; init; }

    public NoiseKind Noise { get; init; }

    /// <summary>The aim's noise at one point that shared draws leave, on this level.</summary>
    public double Roughness { get; init; }

    /// <summary>
    /// The least roughness that a jump in the aim has shown there to be. Points may lie between jumps and look smooth.
    /// </summary>
    public double Jump { get; init; }

    /// <summary>The share of the recent fits that found the level rough.</summary>
    public double RoughFits { get; init; }

    /// <summary>What a larger sample at a recent centre says must be added to this level's statistics.</summary>
    public Anchor? Anchor { get; init; }

    /// <summary>The points that this level has had.</summary>
    public int LevelPoints { get; init; }

    /// <summary>The draws that were left out at this level's first point.</summary>
    public long LevelDropped { get; init; }

    /// <summary>The largest radius that this level has been widened to.</summary>
    public double Widest { get; init; }

    /// <summary>The share of the recent full steps whose gain was far from the promise.</summary>
    public double Misses { get; init; }

    /// <summary>This level's surveys of the curvature; the most allowed once no more is needed.</summary>
    public int Surveys { get; init; }

    /// <summary>Trials in a row that gained too little.</summary>
    public int Refusals { get; init; }

    /// <summary>Points in a row that failed.</summary>
    public int Failures { get; init; }

    /// <summary>New levels in a row whose centre failed.</summary>
    public int Strikes { get; init; }

    /// <summary>The centre at which a level last began, to go back to if the present one turns out to fail.</summary>
    public double[]? Retreat { get; init; }

    /// <summary>The aim at the start, with the sign that makes lower better.</summary>
    public double StartValue { get; init; }

    /// <summary>By about how much single draws of the aim differed there.</summary>
    public double StartSpread { get; init; }

    /// <summary>The centre has beaten the start clearly, on draws that did not choose it.</summary>
    public bool BeatsStart { get; init; }

    /// <summary>The largest change of the aim on the first stencil that had any.</summary>
    public double FirstChange { get; init; }

    /// <summary>This level has had its <see cref="Glancing"/>.</summary>
    public bool HasGlanced { get; init; }

    /// <summary>This level has had its <see cref="Scouting"/>.</summary>
    public bool HasScouted { get; init; }

    /// <summary>A wider look has found nothing since the centre last moved far.</summary>
    public bool HasLooked { get; init; }

    /// <summary>That look's points along single axes. At a kink they are all that shows the aim farther off.</summary>
    public Observation[] Sweep { get; init; } = [];

    [JsonIgnore]
    public Observation Centre => Known[0];

    /// <summary>Without what the models have learnt of curvature and shape.</summary>
    public AutoState Unlearnt() => this with { Prior = null, Shape = Shape.Round(Shape.Scales) };

    /// <summary>A point's statistics, with the anchor's correction.</summary>
    public double[] Corrected(Observation point) => Anchor is null ? point.Values : point.Values.Plus(1, Anchor.Offsets);
}

/// <param name="Size">The draws behind it.</param>
/// <param name="Offsets">By statistic.</param>
/// <param name="Errors">The standard errors that are left.</param>
internal sealed record Anchor(long Size, double[] Offsets, double[] Errors);
