namespace Sastro.Core.Models;

/// <summary>m(u) = value + gᵀu + ½uᵀHu.</summary>
internal sealed record Quadratic(double Value, double[] Gradient, double[] Hessian)
{
    /// <summary>About how much it changes in the unit ball.</summary>
    public double Variation => Math.Max(Vectors.Length(Gradient), Vectors.Length(Hessian));

    public double At(double[] u) => Value + Vectors.Dot(Gradient, u) + (0.5 * Vectors.Dot(Matrices.Apply(Hessian, u), u));

    /// <summary>The same function, about another origin.</summary>
    public Quadratic About(double[] u)
    {
        double[] bend = Matrices.Apply(Hessian, u);
        return new(Value + Vectors.Dot(Gradient, u) + (0.5 * Vectors.Dot(bend, u)), Gradient.Plus(1, bend), Hessian);
    }

    /// <summary>Its least point in the unit ball, with negative curvature and the hard case too.</summary>
    public double[] LeastInBall()
    {
        int size = Gradient.Length;
        double unit = Variation;
        if (unit is not (> 1e-305 and < double.PositiveInfinity))
        {
            return new double[size];
        }

        (double[] gradient, double[] hessian) = (Gradient.Times(1 / unit), Hessian.Times(1 / unit));
        if (new Cholesky(size, (i, j) => hessian[(i * size) + j]) is { IsPositive: true } convex
            && convex.Solve(gradient).Times(-1) is var newton && Vectors.Length(newton) <= 1)
        {
            return newton;
        }

        // Along its principal directions the model is diagonal.
        (double[] curvatures, double[][] directions) = Matrices.Eigen(hessian, size);
        double[] along = DiagonalStep.Solve(
            new([.. directions.Select(direction => Vectors.Dot(direction, gradient))], curvatures),
            1, [.. Enumerable.Repeat(-1.0, size)], [.. Enumerable.Repeat(1.0, size)]);
        return directions.Zip(along).Aggregate(new double[size], (sum, each) => sum.Plus(each.Second, each.First));
    }
}
