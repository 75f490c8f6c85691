using Sastro.Core.Models;

namespace Sastro.Core.Solving.Appraising;

/// <summary>Which axes can make up for each other: the inverse of the aim's curvature, with each axis' own scaled to 1.</summary>
internal sealed class Ties
{
    private readonly int[] axes;
    private readonly double[] inverse;

    /// <param name="hessian">The curvature, in scales.</param>
    /// <param name="free">The axes that matter, and that no bound holds.</param>
    public Ties(double[] hessian, IEnumerable<int> free)
    {
        double[][] rows = [.. hessian.Chunk((int)Math.Sqrt(hessian.Length))];
        axes = [.. free.Where(axis => rows[axis][axis] is > 0 and < double.PositiveInfinity)];
        (double[] curvatures, double[][] directions) = Matrices.Eigen(
            [.. from i in axes from j in axes select rows[i][j] / Math.Sqrt(rows[i][i]) / Math.Sqrt(rows[j][j])], axes.Length);
        inverse =
            axes is [] ? [] : Matrices.Compose(directions, curvatures.Select(each => 1 / Math.Max(each, Thresholds.LeastTie)));
    }

    /// <summary>By how much the variance along an axis grows because the other axes are free.</summary>
    public double Inflation(int axis) => axes.Contains(axis) ? Entry(axis, axis) : 1;

    /// <summary>The axes that make up for a step along this one. None unless they take back nearly all of its loss.</summary>
    public IEnumerable<int> Partners(int axis) => Inflation(axis) > Thresholds.Inflation
        ? axes.Where(other => other != axis && Math.Abs(Entry(axis, other)) > Thresholds.PartnerShare * Inflation(axis))
        : [];

    private double Entry(int axis, int other) => inverse[(Array.IndexOf(axes, axis) * axes.Length) + Array.IndexOf(axes, other)];
}
