using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>Which axes can make up for each other, by the aim's curvature.</summary>
internal sealed class Ties
{
    private readonly Region region;
    private readonly double[] hessian;
    private readonly double[] inverse;

    /// <param name="region">The curvature's coordinates.</param>
    /// <param name="hessian">The curvature. In a fit, that of Gauss and Newton is the steadier.</param>
    /// <param name="springs">The curvature that holds the answer at its limits.</param>
    /// <param name="floor">The least curvature that any direction is taken to have.</param>
    public Ties(Region region, double[] hessian, double[] springs, double floor)
    {
        (this.region, this.hessian) = (region, hessian);
        (double[] curvatures, double[][] directions) = Matrices.Eigen(hessian.Plus(1, springs), region.Dimensions);
        inverse = Matrices.Compose(directions, curvatures.Select(each => 1 / Math.Max(Math.Abs(each), floor)));
    }

    /// <summary>By how much the variance along an axis grows because the other axes are free.</summary>
    public double Inflation(int axis) => Alone(axis) * Covariance(axis, axis);

    /// <summary>The axes that make up for a step along this one. None unless they take back nearly all of its loss.</summary>
    public IEnumerable<int> Partners(int axis)
    {
        return !(Inflation(axis) > Thresholds.Inflation) ? []
            : Enumerable.Range(0, region.Dimensions).Where(other => other != axis && Part(other) > Thresholds.PartnerShare * Part(axis));

        double Part(int other) => Math.Abs(Covariance(axis, other)) * Math.Sqrt(Alone(other));
    }

    private double Covariance(int axis, int other) => Matrices.Form(inverse, region.Rows[axis], region.Rows[other]);

    /// <summary>The curvature along one axis, in scales.</summary>
    private double Alone(int axis) => Matrices.Form(hessian, region.PlaceOf(axis), region.PlaceOf(axis));
}
