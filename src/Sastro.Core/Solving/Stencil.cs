using Sastro.Core.Models;

namespace Sastro.Core.Solving;

/// <summary>The 2d + 1 interpolation points around a centre, kept inside the bounds. Site 0 is the centre.</summary>
internal readonly struct Stencil(SearchBox space, double[] centre, double radius)
{
    public static int Sites(SearchBox space) => (2 * space.Dimensions) + 1;

    public double[] Point(int site) => site == 0 ? centre : space.Move(centre, (site - 1) / 2, Offset(site));

    /// <summary>θ ± Δeᵢ where there is room; beside a bound, two points on the open side.</summary>
    public double Offset(int site)
    {
        (int axis, int second) = Math.DivRem(site - 1, 2);
        double up = Math.Min(radius, space.RoomAbove(centre, axis));
        double down = Math.Min(radius, -space.RoomBelow(centre, axis));
        (double a, double b) = up < down / 4 ? (-down, -down / 2) : down < up / 4 ? (up, up / 2) : (up, -down);
        return second == 0 ? a : b;
    }

    /// <summary>Fits the model to the points really used, and minimizes it. Null when it promises nothing.</summary>
    /// <param name="rises">By site, how much worse than the centre the estimate is; null where the point failed.</param>
    /// <param name="longest">The longest step, if that is not the stencil's radius.</param>
    public Candidate? Propose(double?[] rises, double? longest = null)
    {
        // Working in units of the largest rise keeps squares finite for objectives near 1e300.
        double unit = rises.Max(rise => Math.Abs(rise ?? 0));
        if (unit == 0)
        {
            return null;
        }

        int dimensions = space.Dimensions;
        DiagonalModel model = new(new double[dimensions], new double[dimensions]);
        double[] lower = new double[dimensions];
        double[] upper = new double[dimensions];
        for (int axis = 0; axis < dimensions; axis++)
        {
            (lower[axis], upper[axis]) = (space.RoomBelow(centre, axis), space.RoomAbove(centre, axis));
            AxisSample?[] samples = new AxisSample?[2];
            for (int side = 0; side < 2; side++)
            {
                int site = (2 * axis) + 1 + side;
                double offset = space.TrueOffset(centre, axis, Offset(site));
                if (rises[site] is not { } rise)
                {
                    // No step goes towards a point that failed; a smaller radius opens that side again.
                    (offset > 0 ? upper : lower)[axis] = 0;
                }
                else if (offset != 0 && offset != samples[0]?.Offset)
                {
                    samples[side] = new(offset, rise / unit);
                }
            }

            (model.Gradient[axis], model.Curvature[axis]) = DiagonalModel.FitAxis(samples[0], samples[1]);
        }

        double[] point = space.Move(centre, DiagonalStep.Solve(model, longest ?? radius, lower, upper));
        double[] step = space.Step(centre, point);
        double decrease = -model.Change(step);
        return decrease > 0 && double.IsFinite(decrease)
            ? new(point, decrease, unit, Math.Min(model.Stationarity(), double.MaxValue), Math.Sqrt(step.Sum(s => s * s)))
            : null;
    }
}
