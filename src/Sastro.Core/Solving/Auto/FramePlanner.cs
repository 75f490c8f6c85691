namespace Sastro.Core.Solving.Auto;

/// <summary>Decides how far apart an iteration's points lie, and which of them are worth their calls.</summary>
internal sealed class FramePlanner(SearchPlan plan, SearchBox space, SharedSampler sampler)
{
    /// <summary>The share of the calls left that the first cross terms may cost, or the one term of two variables.</summary>
    private const double FirstCrossShare = 0.2;

    private const double LaterCrossShare = 0.025;

    /// <summary>The error of a forward difference grows with its width, where a central one's grows with the square.</summary>
    private const double ForwardNarrowing = 0.1;

    private readonly double widest = plan.MaxRadius(space);

    public Frame Lay(SearchState state, AutoState memory, long left)
    {
        double radius = Math.Min(state.Radius, widest);
        double reach = Math.Min(radius, memory.Reach ?? radius);
        double resolution = 1e-13 * space.Step(new double[state.Incumbent.Length], state.Incumbent).Max(Math.Abs);
        bool isFirst = state.Latest is null;
        Frame frame = Frame.Lay(
            space,
            state.Incumbent,
            memory.Fit?.Model,
            curvature => Math.Max(resolution, Math.Min(reach, Spacing(memory, radius, Math.Abs(curvature), isFirst))),
            turns: memory.Reach is null);

        // In estimates of one point: what is left, and what a whole stencil and its trial leave of that.
        long affordable = left / memory.Level.Size;
        long spare = affordable - (2 * space.Dimensions) - 2;
        bool twin = memory.IsUnpaired is null && (memory.SawNoise || isFirst) && spare > 0;
        bool crosses = ModelFitter.IsDense(space)
            && Frame.CrossSites(space.Dimensions) <= Math.Min(CrossShare(memory) * affordable, spare - (twin ? 1 : 0));
        if (memory.KnowsCurvature && !(crosses && !memory.HasCrossed))
        {
            double[] offsets = [.. frame.First.Select(offset => offset * ForwardNarrowing)];
            return new(frame.Directions, offsets, offsets, Forward: true);
        }

        return frame with { Crosses = crosses, Twin = twin };
    }

    /// <summary>Cross terms wait for a first model, which shows whether noise would drown them.</summary>
    private double CrossShare(AutoState memory) =>
        space.Dimensions == 2 ? FirstCrossShare
        : memory.Fit is null || memory.IsUnpaired == true ? 0
        : memory.HasCrossed ? LaterCrossShare
        : FirstCrossShare;

    /// <summary>
    /// Wide enough to rise above the roughness σ, and otherwise narrow. If the curvature λ changes over the radius Δ, a
    /// width h gives a slope the bias λh²/6Δ and the noise σ/h, so the best h is near (Δσ/λ)^⅓.
    /// </summary>
    private double Spacing(AutoState memory, double radius, double curvature, bool isFirst)
    {
        if (memory.Fit is not { } fit || curvature == 0)
        {
            return memory.Fit is null && !isFirst ? radius : 0.3 * radius;
        }

        bool isUnpaired = memory.IsUnpaired == true;
        double roughness = fit.Roughness * Math.Pow((double)fit.Level.Size / memory.Level.Size, sampler.Rate(isUnpaired))
            / sampler.Overstatement(fit.Level.Size, isUnpaired);

        // Unshared noise passes for curvature, and roughness that is a small part of the slope's error may be let grow.
        double beyondDoubt = Math.Max(0, curvature - (Math.Sqrt(6) * fit.Doubt / fit.Width / fit.Width));
        double forSlope = isUnpaired
            ? Math.Cbrt(16 * radius * roughness / beyondDoubt)
            : Math.Cbrt(2.5 * Math.Min(1, fit.RoughShare) * radius * roughness / curvature);
        double forCurvature = Math.Sqrt(6 * roughness / curvature);
        double forTravel = Math.Min(0.25 * radius, 0.3 * Math.Sqrt(2 * memory.Decrease / curvature));
        return Math.Max(forSlope, Math.Max(forCurvature, forTravel));
    }
}
