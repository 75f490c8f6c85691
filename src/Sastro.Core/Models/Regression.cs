namespace Sastro.Core.Models;

/// <summary>
/// Fits a quadratic to values at scattered points, as a Gaussian process: the value and the slopes are free, the curvature is
/// as small as the values allow, and what is beyond a quadratic grows with the distance from the origin. So a few points give
/// Powell's least change of the Hessian, many give a weighted regression, and far ones fade out by themselves. The weights
/// depend on the points alone, so one factorization serves every statistic.
/// </summary>
/// <remarks>Variances are in units of the misfit: the size, at a distance of 1, of what no quadratic describes.</remarks>
internal sealed class Regression
{
    /// <summary>The variance of a slope that no point shows.</summary>
    public const double Unknown = 1e8;

    /// <summary>Keeps the system solvable where points coincide.</summary>
    private const double Jitter = 1e-11;

    /// <summary>The misfit's variance is part a cubic, which points share, and part each point's own.</summary>
    private const double CubicVariance = 0.3;
    private const double RemainderVariance = 0.1;
    private readonly double[][] points;
    private readonly double[] noise;
    private readonly double bend;
    private readonly Cholesky kernel;
    private readonly double[][] basis;
    private readonly Cholesky normal;
    private readonly Lazy<double[]> leverages;

    /// <param name="points">Where the values are.</param>
    /// <param name="noise">The variance of each value.</param>
    /// <param name="bend">The expected size of the curvature's entries.</param>
    /// <param name="flat">Directions of length 1 in which no point can lie, and whose slopes are taken as zero.</param>
    public Regression(double[][] points, double[] noise, double bend, double[][]? flat = null)
    {
        (this.points, this.noise, this.bend) = (points, noise, bend);
        kernel = new(points.Length, (i, j) => Kernel(points[i], points[j]) + (i == j ? Remainder(points[i]) + noise[i] : 0));
        basis =
        [
            .. Enumerable.Range(-1, points[0].Length + 1)
                .Select(axis => kernel.Forward([.. points.Select(point => axis < 0 ? 1 : point[axis])])),
        ];
        normal = new(basis.Length, (i, j) => Vectors.Dot(basis[i], basis[j]) + (i == j ? 1 / Unknown : 0)
            + (j > 0 && flat is not null ? flat.Sum(direction => direction[i - 1] * direction[j - 1]) : 0));
        leverages =
            new(() =>
                [.. points.Select((_, i) => Portable.Pow(Vectors.Length(Split(Vectors.Unit(points.Length, i)).Residual), 2))]);
    }

    /// <summary>The variance at a point of what the kernel leaves out.</summary>
    public static double Remainder(double[] u) =>
        Jitter + (RemainderVariance * Portable.Pow(Vectors.Dot(u, u), 3));

    public Quadratic Fit(double[] values)
    {
        (double[] affine, double[] rest) = Split(values);
        double[] hessian = new double[points[0].Length * points[0].Length];
        foreach ((double[] point, double weight) in points.Zip(kernel.Backward(rest)))
        {
            Matrices.AddOuter(hessian, 2 * bend * bend * weight, point, point);
        }

        return new(affine[0], affine[1..], hessian);
    }

    /// <summary>Minus twice the log of the likelihood of values with these residuals, but for a constant.</summary>
    public double Deviance(IEnumerable<double[]> values, double misfit) =>
        values.Sum(each => Portable.Pow(Vectors.Length(Split(each).Residual) / misfit, 2)) + kernel.LogDeterminant()
            + normal.LogDeterminant()
        + (2 * (points.Length - basis.Length) * Portable.Log(misfit));

    /// <summary>The value and the slopes of <see cref="Fit"/>.</summary>
    public double[] FitAffine(double[] values) => Split(values).Affine;

    /// <summary>The covariance of the slopes.</summary>
    public double[] SlopeCovariance() =>
        [.. Enumerable.Range(1, basis.Length - 1).SelectMany(axis => normal.Solve(Vectors.Unit(basis.Length, axis)).Skip(1))];

    /// <summary>The variance of the prediction at a point, and the part of it that the values' noise causes.</summary>
    public (double Whole, double OfNoise) Variance(double[] u)
    {
        double[] known = kernel.Forward([.. points.Select(point => Kernel(point, u))]);
        double[] gap = [.. basis.Select((column, i) => (i == 0 ? 1 : u[i - 1]) - Vectors.Dot(column, known))];
        double[] correction = normal.Solve(gap);
        double whole = Math.Max(0, Kernel(u, u) - Vectors.Dot(known, known)) + Remainder(u) + Vectors.Dot(gap, correction);
        double[] weights =
            kernel.Backward(basis.Zip(correction).Aggregate(known, (sum, each) => sum.Plus(each.Second, each.First)));
        return (whole, Math.Min(whole, weights.Zip(noise, (weight, variance) => weight * weight * variance).Sum()));
    }

    /// <summary>
    /// The typical error of predicting a value from all the others, with most weight where the others say most. Null if the
    /// points are too few to predict any.
    /// </summary>
    public double? LeaveOneOut(double[] values) => points.Length <= basis.Length ? null
        : Vectors.Length(kernel.Backward(Split(values).Residual)) / Vectors.Length(leverages.Value);

    private double Kernel(double[] u, double[] v)
    {
        double dot = Vectors.Dot(u, v);
        return dot * dot * ((bend * bend) + (CubicVariance * dot));
    }

    /// <summary>The generalized least squares of the affine part, and what it leaves, whitened.</summary>
    private (double[] Affine, double[] Residual) Split(double[] values)
    {
        double[] rest = kernel.Forward(values);
        double[] affine = normal.Solve([.. basis.Select(column => Vectors.Dot(column, rest))]);
        for (int i = 0; i < basis.Length; i++)
        {
            Vectors.Add(rest, -affine[i], basis[i]);
        }

        return (affine, rest);
    }
}
