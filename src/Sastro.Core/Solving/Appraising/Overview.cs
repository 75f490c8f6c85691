using System.Text.Json.Serialization;
using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>
/// The aim's curvature when the search last had a broad region. Its last models may see only rounding, or the kinks of single
/// draws, which say nothing of a step of one scale.
/// </summary>
/// <param name="Centre">Where that was.</param>
/// <param name="Hessian">In scales.</param>
internal sealed record Overview(double[] Centre, [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Hessian)
{
    /// <summary>Null unless the region is broad, and has points enough to show a curvature.</summary>
    public static Overview? Of(SearchContext context, LocalModel model)
    {
        Region region = model.Region;
        return region.Radius >= Thresholds.BroadShare * context.FirstRadius && model.Points.Length > 2 * region.Dimensions
            && InScales(region,
                (context.Random is [] ? model.Expansion : model.Inputs.Expand(context.Aim, Constants.KinkRounding)).Hessian)
                is var hessian && hessian.All(double.IsFinite)
            ? new(region.Centre, hessian)
            : null;
    }

    public static double[] InScales(Region region, double[] hessian)
    {
        double[][] steps = [.. Enumerable.Range(0, region.Dimensions).Select(region.PlaceOf)];
        return [.. steps.Select(step => Matrices.Apply(hessian, step))
            .SelectMany(row => steps.Select(step => Vectors.Dot(row, step)))];
    }
}
