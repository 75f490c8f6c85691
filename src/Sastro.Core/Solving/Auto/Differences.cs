using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What one stencil shows along each direction of its frame. Errors come from the scatter of the paired parts.</summary>
internal sealed class Differences
{
    private readonly Frame frame;

    /// <param name="frame">The points.</param>
    /// <param name="sites">Their estimates, by site; null where there is none.</param>
    /// <param name="unit">Divides the changes. Its sign makes lower better.</param>
    public Differences(Frame frame, SharedEstimate?[] sites, double unit)
    {
        this.frame = frame;
        SharedEstimate centre = sites[0]!;
        Rises = [.. sites.Select(site => (site?.Mean - centre.Mean) / unit)];
        (Slopes, Curvatures) = Parabolas(Rises);
        (double[] Slopes, double[] Curvatures)[] parts =
        [
            .. centre.Parts.Select((mean, k) => Parabolas([.. sites.Select(site => Tame((site?.Parts[k] - mean) / unit))])),
        ];
        PartSlopes = [.. parts.Select(part => part.Slopes)];
        SlopeErrors = Errors(PartSlopes);
        CurvatureErrors = Errors([.. parts.Select(part => part.Curvatures)]);

        // A second difference of shared draws has almost no noise if F is smooth. Of independent draws it has √6 σ.
        Noise = Vectors.Length([.. CurvatureErrors.Select((error, j) => error * frame.Width(j) * frame.Width(j))])
            / Math.Sqrt(6 * Slopes.Length);
    }

    /// <summary>By site, how much worse than the centre it is.</summary>
    public double?[] Rises { get; }

    public double[] Slopes { get; }

    public double[] Curvatures { get; }

    public double[][] PartSlopes { get; }

    public double[] SlopeErrors { get; }

    public double[] CurvatureErrors { get; }

    /// <summary>σ: the noise at a point that would explain the errors of the curvatures.</summary>
    public double Noise { get; }

    // Parts of a wild sample may dwarf its mean, and their squares must stay finite.
    private static double? Tame(double? rise) => rise is { } value ? Math.Clamp(value, -1e12, 1e12) : null;

    private static double[] Errors(double[][] parts) =>
        [.. parts[0].Select((_, j) => Vectors.StandardError([.. parts.Select(part => part[j])]))];

    private (double[] Slopes, double[] Curvatures) Parabolas(double?[] rises)
    {
        (double[] slopes, double[] curvatures) = (new double[frame.First.Length], new double[frame.First.Length]);
        for (int j = 0; j < slopes.Length; j++)
        {
            (slopes[j], curvatures[j]) =
                DiagonalModel.FitAxis(At((2 * j) + 1), frame.First[j] != frame.Second[j] ? At((2 * j) + 2) : null);
        }

        return (slopes, curvatures);

        AxisSample? At(int site) => rises[site] is { } rise && frame.Offset(site) != 0 ? new(frame.Offset(site), rise) : null;
    }
}
