namespace Sastro.Core.Solving;

/// <summary>How the unit cube is cut into strata as a sample grows.</summary>
internal enum StrataKind
{
    /// <summary>Plain Monte Carlo.</summary>
    None,

    /// <summary>Every stratum is halved, and every earlier call is kept.</summary>
    Nested,

    /// <summary>The paper's literal grid: l splits an axis become l + 1, and all draws are made anew.</summary>
    Grid,
}

/// <summary>The draws that the auto solver's points share. All but plain ones come in mirrored pairs.</summary>
internal enum SharedSamplerKind
{
    /// <summary>Independent draws, or seeds alone.</summary>
    Plain,

    /// <summary>One draw in each stratum of the first input; a Latin hypercube in any others.</summary>
    Strata,

    /// <summary>A scrambled Sobol sequence; a Latin hypercube in inputs past its table.</summary>
    Sobol,

    /// <summary>Each input is stratified on its own.</summary>
    LatinHypercube,
}

/// <summary>The schedule (λₖ, γ) of the sampling rule.</summary>
internal enum Regime
{
    /// <summary>Continuous inputs with a bounded range.</summary>
    Bounded,

    /// <summary>Sub-exponential inputs with a polynomial F, or sub-Gaussian inputs.</summary>
    LightTails,

    /// <summary>Sub-exponential inputs with an exponential F; needs the tail and growth rates.</summary>
    Exponential,

    /// <summary>Assumes a finite variance and nothing else.</summary>
    Chebyshev,

    /// <summary>Assumes sub-exponential noise in F.</summary>
    Bernstein,

    /// <summary>No rule: one sample size throughout.</summary>
    Fixed,
}

/// <summary>
/// The constants of the method. Radii are in units of each variable's scale, and noise is in units of the pilot's
/// standard deviation, so no default depends on the user's units.
/// </summary>
internal sealed record SolverSettings
{
    public required string Preset { get; init; }

    public required StrataKind Strata { get; init; }

    /// <summary>Null picks the regime from the declared inputs.</summary>
    public Regime? Regime { get; init; }

    /// <summary>n̄, from 2 to 64.</summary>
    public int DrawsPerStratum { get; init; } = 2;

    /// <summary>n₀, at least 2.</summary>
    public int MinSampleSize { get; init; } = 16;

    /// <summary>The sample size of <see cref="Regime.Fixed"/>, at least 2.</summary>
    public int FixedSampleSize { get; init; } = 30;

    /// <summary>Δ₀.</summary>
    public double InitialRadius { get; init; } = 1;

    /// <summary>Δmax. Null gives 2Δ₀ when every variable has both bounds, and 10⁶Δ₀ otherwise.</summary>
    public double? MaxRadius { get; init; }

    /// <summary>The search has converged once the radius falls under this.</summary>
    public double MinRadius { get; init; } = 1e-8;

    /// <summary>η in (0, 1): the share of the predicted decrease that a step must deliver.</summary>
    public double AcceptRatio { get; init; } = 0.1;

    /// <summary>η̃: a step is taken only while the radius is at most this many times the model's gradient.</summary>
    public double GradientFactor { get; init; } = 1000;

    /// <summary>The radius's growth after a step, above 1.</summary>
    public double Expand { get; init; } = 1.5;

    /// <summary>The radius's decline after a refused step, in (0, 1).</summary>
    public double Shrink { get; init; } = 0.5;

    /// <summary>δ, in the exponent of λₖ.</summary>
    public double Delta { get; init; } = 0.01;

    /// <summary>ϱ, in γ of <see cref="Regime.LightTails"/>.</summary>
    public double Varrho { get; init; } = 0.01;

    /// <summary>κ in pilot standard deviations. Null gives 1/√n₀.</summary>
    public double? Kappa { get; init; }

    /// <summary>σ²min in pilot variances.</summary>
    public double VarianceFloor { get; init; } = 1;

    /// <summary>κmin of <see cref="Regime.Exponential"/>; above twice <see cref="GrowthRate"/>.</summary>
    public double? TailRate { get; init; }

    /// <summary>bmax of <see cref="Regime.Exponential"/>.</summary>
    public double? GrowthRate { get; init; }

    /// <summary>The auto solver's sampler. Null picks it by the number of inputs.</summary>
    public SharedSamplerKind? Sampler { get; init; }

    /// <summary>The auto solver compares its points on the same draws unless this is false.</summary>
    public bool? ShareDraws { get; init; }

    /// <summary>Kmax. Null sets no limit.</summary>
    public int? MaxIterations { get; init; }
}
