namespace Sastro.Core.Models;

/// <summary>
/// Minimizes a diagonal model within a ball and a box. The step is the global minimum when the model is convex or no
/// bound cuts the ball, with negative curvature and the hard case too. With both a cutting bound and negative
/// curvature the problem is NP-hard, and the step is one that no single concave axis can improve.
/// </summary>
internal static class DiagonalStep
{
    public static double[] Solve(DiagonalModel model, double radius, double[] lower, double[] upper)
    {
        double[] step = new double[lower.Length];
        if (!FitsWith(0))
        {
            // The ball's Lagrange multiplier separates the axes, and the step shortens as it grows.
            double low = 0;
            double high = (Math.Sqrt(model.Gradient.Sum(g => g * g)) / radius) + model.Curvature.Max(Math.Abs);
            high = 2 * Math.Max(high, double.Epsilon);
            for (int halving = 0; halving < 200 && high - low > 1e-16 * high; halving++)
            {
                double middle = 0.5 * (low + high);
                (low, high) = FitsWith(middle) ? (low, middle) : (middle, high);
            }

            FitsWith(high);
            FillAlongConcaveAxes(model, radius, lower, upper, step);
        }

        return step;

        bool FitsWith(double multiplier)
        {
            double squares = 0;
            for (int axis = 0; axis < step.Length; axis++)
            {
                step[axis] = Lowest(model, axis, multiplier, Math.Max(lower[axis], -2 * radius), Math.Min(upper[axis], 2 * radius));
                squares += step[axis] * step[axis];
            }

            return squares <= radius * radius;
        }
    }

    /// <summary>In the hard case the step's length jumps past the radius, and the room left belongs to the most concave axis.</summary>
    private static void FillAlongConcaveAxes(DiagonalModel model, double radius, double[] lower, double[] upper, double[] step)
    {
        double room = (radius * radius) - step.Sum(s => s * s);
        foreach (int axis in Enumerable.Range(0, step.Length).Where(i => model.Curvature[i] <= 0).OrderBy(i => model.Curvature[i]))
        {
            room += step[axis] * step[axis];
            double reach = Math.Sqrt(Math.Max(0, room));
            step[axis] = Lowest(model, axis, 0, Math.Max(lower[axis], -reach), Math.Min(upper[axis], reach));
            room -= step[axis] * step[axis];
        }
    }

    private static double Lowest(DiagonalModel model, int axis, double multiplier, double low, double high)
    {
        double slope = model.Gradient[axis];
        double curvature = model.Curvature[axis] + multiplier;
        if (curvature > 0)
        {
            return Math.Clamp(-slope / curvature, low, high);
        }

        double atLow = low * (slope + (0.5 * curvature * low));
        double atHigh = high * (slope + (0.5 * curvature * high));
        return Math.Min(atLow, atHigh) >= 0 ? 0 : atHigh <= atLow ? high : low;
    }
}
