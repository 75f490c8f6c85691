using MathNet.Numerics.LinearAlgebra;

namespace Sastro.Core.Models;

/// <summary>M(s) − M(0) = gᵀs + ½sᵀHs, in scaled variables.</summary>
/// <param name="Gradient">g.</param>
/// <param name="Hessian">All d² entries of H, or its diagonal alone.</param>
internal sealed record QuadraticModel(double[] Gradient, double[] Hessian)
{
    public double Curvature(int row, int column) =>
        !IsDiagonal() ? Hessian[(row * Gradient.Length) + column] : row == column ? Hessian[row] : 0;

    public bool IsDiagonal() => Hessian.Length == Gradient.Length;

    public double Change(double[] step) => Vectors.Dot(Gradient, step) + (0.5 * CurvatureAlong(step));

    public double[] GradientAt(double[] step) => [.. Gradient.Select((slope, row) => slope + Bend(row, step))];

    public double CurvatureAlong(double[] direction) => direction.Select((x, row) => x == 0 ? 0 : x * Bend(row, direction)).Sum();

    /// <summary>The principal curvatures within some of the axes, and their directions as columns.</summary>
    public (double[] Curvatures, Matrix<double> Directions) Principal(IReadOnlyList<int> axes)
    {
        var decomposition = Matrix<double>.Build
            .Dense(axes.Count, axes.Count, (row, column) => Curvature(axes[row], axes[column]))
            .Evd(Symmetricity.Symmetric);
        return (decomposition.D.Diagonal().ToArray(), decomposition.EigenVectors);
    }

    private double Bend(int row, double[] step) =>
        IsDiagonal() ? Hessian[row] * step[row] : Vectors.Dot(Hessian.AsSpan(row * step.Length, step.Length), step);
}
