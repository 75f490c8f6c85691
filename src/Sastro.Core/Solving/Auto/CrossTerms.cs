using MathNet.Numerics.LinearAlgebra;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// Completes a Hessian whose diagonal, in the frame's directions, has just been measured. Cross terms come from points
/// of their own, or else for free: from the last model and the change of the gradient since.
/// </summary>
/// <param name="space">The scales.</param>
/// <param name="frame">The directions.</param>
/// <param name="fit">Its model has the gradient, and the curvatures along those directions.</param>
internal readonly struct CrossTerms(SearchBox space, Frame frame, FittedModel fit)
{
    /// <summary>The share of a measured curvature that inferred cross terms may cancel.</summary>
    private const double MostWeakening = 0.8;

    /// <summary>A step along one direction says almost nothing of the cross terms, and this keeps it from seeming to.</summary>
    private const double Ridge = 0.1;

    private readonly int dimensions = space.Dimensions;
    private readonly double[] curvatures = fit.Model.Hessian;
    private readonly Matrix<double> directions = frame.Directions is null
        ? Matrix<double>.Build.DenseIdentity(space.Dimensions)
        : Matrix<double>.Build.DenseOfColumnArrays(frame.Directions);

    public double[] Hessian(double?[] rises, FittedModel? last)
    {
        Matrix<double> terms = frame.Crosses ? Measured(rises) : Inferred(last);
        terms.SetDiagonal(curvatures);
        Matrix<double> hessian = (directions * terms).TransposeAndMultiply(directions);
        return ((hessian + hessian.Transpose()) / 2).ToColumnMajorArray();
    }

    /// <summary>What is left of a value once noise of this size has had its due.</summary>
    private static double Denoised(double value, double error) =>
        value == 0 ? 0 : value * Math.Max(0, 1 - (0.5 * (error / value) * (error / value)));

    private Matrix<double> Measured(double?[] rises)
    {
        Matrix<double> terms = Matrix<double>.Build.Dense(dimensions, dimensions);
        for (int i = 0; i < dimensions; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double? twist = rises[Frame.CrossSite(dimensions, i, j)] - rises[(2 * i) + 1] - rises[(2 * j) + 1];
                double area = frame.First[i] * frame.First[j];
                terms[i, j] = terms[j, i] = area == 0 ? 0 : Denoised(twist ?? 0, 2 * fit.Roughness) / area;
            }
        }

        return terms;
    }

    private Matrix<double> Inferred(FittedModel? last)
    {
        double rescale = (last?.Unit ?? 0) / fit.Unit;
        if (last is null || rescale > 1e30 || curvatures.All(curvature => curvature == 0))
        {
            return Matrix<double>.Build.Dense(dimensions, dimensions);
        }

        // In these units every direction has a curvature of one, so that no direction's errors swamp another's.
        double least = Math.Max(1e-12 * curvatures.Max(Math.Abs), 1e-100);
        double[] roots = [.. curvatures.Select(curvature => Math.Sqrt(Math.Max(Math.Abs(curvature), least)))];
        Matrix<double> before = directions.TransposeThisAndMultiply(
            Matrix<double>.Build.Dense(dimensions, dimensions, last.Model.Hessian) * directions) * rescale;
        Matrix<double> terms = before.MapIndexed((i, j, term) => i == j ? 0 : term / roots[i] / roots[j]);
        double[] step = frame.FromAxes(space.Step(last.Centre, fit.Centre));
        if (last.Level == fit.Level && step.Any(offset => offset != 0))
        {
            double[] change =
                frame.FromAxes([.. fit.Model.Gradient.Zip(last.Model.Gradient, (now, then) => now - (then * rescale))]);
            before.SetDiagonal([.. curvatures.Zip(before.Diagonal(), (now, then) => (now + then) / 2)]);
            Vector<double> surprise = Vector<double>.Build.Dense(change) - (before * Vector<double>.Build.Dense(step));
            for (int j = 0; j < dimensions; j++)
            {
                surprise[j] = Denoised(surprise[j], fit.Roughness / frame.Width(j)) / roots[j];
            }

            terms += LeastChange(Vector<double>.Build.Dense(dimensions, j => step[j] * roots[j]), surprise);
        }

        // A guess may weaken a measured curvature, but must not turn a valley into a ridge.
        terms.MapInplace(term => double.IsFinite(term) ? Math.Clamp(term, -1e6, 1e6) : 0);
        double weakest = terms.Evd(Symmetricity.Symmetric).D[0, 0];
        double trust = Math.Min(1, MostWeakening / Math.Max(-weakest, 1e-9));
        return terms.MapIndexed((i, j, term) => term * trust * roots[i] * roots[j]);
    }

    /// <summary>The small symmetric E with an empty diagonal that brings E·step nearest to the surprise.</summary>
    private static Matrix<double> LeastChange(Vector<double> step, Vector<double> surprise)
    {
        double length = step.L2Norm();
        if (length is not (> 1e-150 and < 1e150))
        {
            return Matrix<double>.Build.Dense(step.Count, step.Count);
        }

        Vector<double> unit = step / length;
        Matrix<double> normal = unit.OuterProduct(unit);
        normal.SetDiagonal(unit.Map(x => 1 + Ridge - (x * x)));
        Matrix<double> half = normal.Cholesky().Solve(surprise / length).OuterProduct(unit);
        Matrix<double> change = half + half.Transpose();
        return change.MapIndexed((i, j, term) => i == j ? 0 : term);
    }
}
