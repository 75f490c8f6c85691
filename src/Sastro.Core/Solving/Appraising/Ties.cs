using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>Which axes can make up for each other: the inverse of the aim's curvature, with each axis' own scaled to 1.</summary>
internal sealed class Ties
{
    private readonly int[] axes;
    private readonly double[] inverse;

    /// <param name="region">The curvature's coordinates.</param>
    /// <param name="hessian">The curvature.</param>
    /// <param name="free">The axes that matter, and that no bound holds.</param>
    public Ties(Region region, double[] hessian, IEnumerable<int> free)
    {
        (int Axis, double[] Step)[] bent =
        [
            .. from axis in free
               let u = region.PlaceOf(axis)
               let own = Matrices.Form(hessian, u, u)
               where own is > 0 and < double.PositiveInfinity
               select (axis, u.Times(1 / Math.Sqrt(own))),
        ];
        axes = [.. bent.Select(each => each.Axis)];
        (double[] curvatures, double[][] directions) = Matrices.Eigen(
            [.. bent.Select(row => Matrices.Apply(hessian, row.Step)).SelectMany(row => bent.Select(each => Vectors.Dot(row, each.Step)))],
            axes.Length);
        inverse = axes is [] ? [] : Matrices.Compose(directions, curvatures.Select(each => 1 / Math.Max(each, Thresholds.LeastTie)));
    }

    /// <summary>By how much the variance along an axis grows because the other axes are free.</summary>
    public double Inflation(int axis) => axes.Contains(axis) ? Entry(axis, axis) : 1;

    /// <summary>The axes that make up for a step along this one. None unless they take back nearly all of its loss.</summary>
    public IEnumerable<int> Partners(int axis) => Inflation(axis) > Thresholds.Inflation
        ? axes.Where(other => other != axis && Math.Abs(Entry(axis, other)) > Thresholds.PartnerShare * Inflation(axis))
        : [];

    private double Entry(int axis, int other) => inverse[(Array.IndexOf(axes, axis) * axes.Length) + Array.IndexOf(axes, other)];
}
