using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>A model, and what is known of its errors. Heights are in units of <see cref="Unit"/>, and lower is better.</summary>
internal sealed record FittedModel
{
    public required QuadraticModel Model { get; init; }

    /// <summary>The gradient less the part of it that is probably noise. Steps follow this one.</summary>
    public required double[] TrustedGradient { get; init; }

    /// <summary>The gradient that each part of the sample gives.</summary>
    public required double[][] PartGradients { get; init; }

    /// <summary>The largest change on the stencil. It keeps squares finite for objectives near 1e300.</summary>
    public required double Unit { get; init; }

    public required double[] Centre { get; init; }

    public required Level Level { get; init; }

    /// <summary>The noise at a point that sharing draws does not cancel: jumps, kinks, an ignored seed, rounding.</summary>
    public required double Roughness { get; init; }

    /// <summary>The roughness that is left in the model once earlier models are averaged in.</summary>
    public required double Doubt { get; init; }

    /// <summary>The gradient's error from roughness, over its whole error. Near zero for a smooth F on shared draws.</summary>
    public required double RoughShare { get; init; }

    public required bool IsSmooth { get; init; }

    /// <summary>All parts agree on the slopes, so a larger sample would not change them.</summary>
    public required bool IsExact { get; init; }

    /// <summary>See <see cref="Frame.TypicalWidth"/>.</summary>
    public required double Width { get; init; }

    /// <summary>How far a step may go down each axis: to the bound, or nowhere if a point on that side failed.</summary>
    public required double[] Lower { get; init; }

    public required double[] Upper { get; init; }
}
