using MathNet.Numerics.LinearAlgebra;

namespace Sastro.Core.Models;

/// <summary>
/// Minimizes a quadratic model within a ball and a box. In its principal directions the model is diagonal, so the step
/// is exact where no bound cuts the ball. A bound that does holds its axis, until the model pulls the axis off it.
/// </summary>
internal static class QuadraticStep
{
    public static double[] Solve(QuadraticModel model, double radius, double[] lower, double[] upper)
    {
        if (model.IsDiagonal())
        {
            return DiagonalStep.Solve(new(model.Gradient, model.Hessian), radius, lower, upper);
        }

        int dimensions = lower.Length;
        double[] step = new double[dimensions];
        double[] best = step;
        bool[] held = [.. model.Gradient.Select((slope, axis) => slope > 0 ? lower[axis] == 0 : slope < 0 && upper[axis] == 0)];
        bool[] wasReleased = new bool[dimensions];

        // Each pass holds one more axis or releases one, and an axis is released once at most.
        while (true)
        {
            double[] target = BestInBall(model, radius, step, held, lower, upper);
            (double share, int blocking) = FirstBound(step, target, lower, upper);
            step = [.. step.Select((from, axis) => Math.Clamp(from + (share * (target[axis] - from)), lower[axis], upper[axis]))];
            if (blocking >= 0)
            {
                step[blocking] = target[blocking] > upper[blocking] ? upper[blocking] : lower[blocking];
                held[blocking] = true;
            }

            best = model.Change(step) < model.Change(best) ? step : best;
            if (blocking < 0)
            {
                int pulled = Enumerable.Range(0, dimensions).FirstOrDefault(IsPulledInwards, -1);
                if (pulled < 0)
                {
                    return best;
                }

                (held[pulled], wasReleased[pulled]) = (false, true);
            }
        }

        bool IsPulledInwards(int axis) => held[axis] && !wasReleased[axis]
            && (model.GradientAt(step)[axis] < 0 ? step[axis] < upper[axis] : step[axis] > lower[axis]);
    }

    private static double[] BestInBall(
        QuadraticModel model, double radius, double[] step, bool[] held, double[] lower, double[] upper)
    {
        int[] free = [.. Enumerable.Range(0, step.Length).Where(axis => !held[axis])];
        double[] target = [.. step.Select((offset, axis) => held[axis] ? offset : 0)];
        double room = (radius * radius) - Vectors.Dot(target, target);
        if (free.Length == 0 || room <= 0)
        {
            return step;
        }

        (double[] curvatures, Matrix<double> directions) = model.Principal(free);
        double[] gradient = model.GradientAt(target);
        Vector<double> slopes = Vector<double>.Build.Dense(free.Length, i => gradient[free[i]]);
        double[] along = DiagonalStep.Solve(
            new(directions.TransposeThisAndMultiply(slopes).ToArray(), curvatures),
            Math.Sqrt(room),
            [.. free.Select(_ => -radius)],
            [.. free.Select(_ => radius)]);
        Vector<double> move = directions * Vector<double>.Build.Dense(along);

        // At a saddle both ways are as good, and a bound may close one of them.
        bool blocked = free.Where((axis, i) => move[i] > 0 ? upper[axis] == 0 : move[i] < 0 && lower[axis] == 0).Any();
        double sign = blocked && slopes.DotProduct(move) == 0 ? -1 : 1;
        for (int i = 0; i < free.Length; i++)
        {
            target[free[i]] = sign * move[i];
        }

        return target;
    }

    private static (double Share, int Axis) FirstBound(double[] from, double[] to, double[] lower, double[] upper)
    {
        (double Share, int Axis) first = (1, -1);
        for (int axis = 0; axis < from.Length; axis++)
        {
            double inside = Math.Clamp(to[axis], lower[axis], upper[axis]);
            if (inside != to[axis] && (inside - from[axis]) / (to[axis] - from[axis]) is var share && share <= first.Share)
            {
                first = (share, axis);
            }
        }

        return first;
    }
}
