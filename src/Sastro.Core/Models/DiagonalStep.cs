namespace Sastro.Core.Models;

/// <summary>
/// Minimizes a diagonal model within a ball and a box. The step is the global minimum when the model is convex or no
/// bound cuts the ball, with negative curvature and the hard case too. With both a cutting bound and negative
/// curvature the problem is NP-hard, and the step is the best of a few tries.
/// </summary>
internal static class DiagonalStep
{
    private const int MostTries = 8;

    public static double[] Solve(DiagonalModel model, double radius, double[] lower, double[] upper)
    {
        (double[] openLower, double[] openUpper) = ([.. lower], [.. upper]);
        List<double[]> tries = [];
        for (int attempt = 0; attempt < MostTries; attempt++)
        {
            (double[] inside, double[] outside) = Bracket(model, radius, openLower, openUpper);
            int axis = Enumerable.Range(0, inside.Length).MaxBy(i => Math.Abs(outside[i] - inside[i]));
            double jump = outside[axis] - inside[axis];
            tries.Add(Fill(model, radius, lower, upper, inside));
            if (Math.Abs(jump) <= 1e-9 * radius)
            {
                break;
            }

            // A concave axis jumped past the radius. Try it with the first claim on the ball, then with that side closed.
            double[] alone = new double[inside.Length];
            alone[axis] = Math.Clamp(outside[axis], -radius, radius);
            tries.Add(Fill(model, radius, lower, upper, alone));
            (jump > 0 ? openUpper : openLower)[axis] = 0;
        }

        return tries.MinBy(step => model.Change(step))!;
    }

    /// <summary>
    /// The ball's Lagrange multiplier separates the axes, and the step shortens as it grows. Returns the steps on
    /// either side of the least multiplier that fits the ball.
    /// </summary>
    private static (double[] Inside, double[] Outside) Bracket(DiagonalModel model, double radius, double[] lower, double[] upper)
    {
        double[] step = new double[lower.Length];
        if (FitsWith(0))
        {
            return (step, step);
        }

        double low = 0;
        double high = (Math.Sqrt(model.Gradient.Sum(g => g * g)) / radius) + model.Curvature.Max(Math.Abs);
        high = 2 * Math.Max(high, double.Epsilon);
        for (int halving = 0; halving < 200 && Math.BitIncrement(low) < high; halving++)
        {
            double middle = 0.5 * (low + high);
            (low, high) = FitsWith(middle) ? (low, middle) : (middle, high);
        }

        FitsWith(low);
        double[] outside = [.. step];
        FitsWith(high);
        return (step, outside);

        bool FitsWith(double multiplier)
        {
            double squares = 0;
            for (int axis = 0; axis < step.Length; axis++)
            {
                step[axis] = Lowest(
                    model, axis, multiplier, Math.Max(lower[axis], -2 * radius), Math.Min(upper[axis], 2 * radius));
                squares += step[axis] * step[axis];
            }

            return squares <= radius * radius;
        }
    }

    /// <summary>Hands the room left in the ball to the axes, the most concave first. That solves the hard case.</summary>
    private static double[] Fill(DiagonalModel model, double radius, double[] lower, double[] upper, double[] step)
    {
        double room = (radius * radius) - step.Sum(s => s * s);
        foreach (int axis in Enumerable.Range(0, step.Length).OrderBy(i => model.Curvature[i]))
        {
            // The root of a rounding error would be a move of 1e-8 radii.
            if (room <= 1e-14 * radius * radius)
            {
                break;
            }

            room += step[axis] * step[axis];
            double reach = Math.Sqrt(room);
            step[axis] = Lowest(model, axis, 0, Math.Max(lower[axis], -reach), Math.Min(upper[axis], reach));
            room -= step[axis] * step[axis];
        }

        return step;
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
