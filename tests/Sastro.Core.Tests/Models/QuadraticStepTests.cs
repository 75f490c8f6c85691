using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Sastro.Core.Models;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Models;

public class QuadraticStepTests
{
    private const int Dimensions = 4;
    private static readonly Gen<double> Coefficient = Gen.Int[-3000, 3000].Select(i => i / 1000.0);
    private static readonly Gen<double> Room = Seeded.Pick(0, 0.05, 0.4, 1e100);

    [Fact]
    public void Without_bounds_the_step_meets_the_conditions_of_a_global_minimum() =>
        Gen.Select(Coefficient.Array[Dimensions], Coefficient.Array[Dimensions * Dimensions], Gen.Bool).Check(500, given =>
        {
            Matrix<double> square = Matrix<double>.Build.Dense(Dimensions, Dimensions, given.Item2);
            Matrix<double> hessian = square + square.Transpose();
            QuadraticModel model = new(given.Item3 ? given.Item1 : new double[Dimensions], hessian.ToColumnMajorArray());
            double[] far = [.. Enumerable.Repeat(1e100, Dimensions)];
            double[] step = QuadraticStep.Solve(model, 1, [.. far.Select(x => -x)], far);
            double[] slope = model.GradientAt(step);
            double multiplier = Vectors.Length(step) < 1 - 1e-9 ? 0 : -Vectors.Dot(slope, step);
            Assert.InRange(Vectors.Length(step), 0, 1 + 1e-12);
            Assert.True(multiplier >= Math.Max(0, -hessian.Evd(Symmetricity.Symmetric).D[0, 0]) - 1e-6);
            Assert.All(step, (s, axis) => Assert.Equal(-multiplier * s, slope[axis], 1e-6));
        });

    [Fact]
    public void Within_bounds_a_convex_model_gets_nearly_all_that_projected_descent_finds() =>
        Gen.Select(Coefficient.Array[Dimensions], Coefficient.Array[Dimensions * Dimensions], Room.Array[2 * Dimensions])
            .Check(300, given =>
            {
                Matrix<double> square = Matrix<double>.Build.Dense(Dimensions, Dimensions, given.Item2);
                Matrix<double> hessian = square.TransposeThisAndMultiply(square) + Matrix<double>.Build.DenseIdentity(Dimensions);
                QuadraticModel model = new(given.Item1, hessian.ToColumnMajorArray());
                (double[] lower, double[] upper) = ([.. given.Item3[..Dimensions].Select(x => -x)], given.Item3[Dimensions..]);
                double[] step = QuadraticStep.Solve(model, 100, lower, upper);
                Assert.All(step, (s, axis) => Assert.InRange(s, lower[axis], upper[axis]));

                double[] descent = new double[Dimensions];
                for (int sweep = 0; sweep < 400; sweep++)
                {
                    int axis = sweep % Dimensions;
                    descent[axis] = Math.Clamp(
                        descent[axis] - (model.GradientAt(descent)[axis] / hessian[axis, axis]), lower[axis], upper[axis]);
                }

                Assert.True(model.Change(step) <= (0.99 * model.Change(descent)) + 1e-12);
            });
}
