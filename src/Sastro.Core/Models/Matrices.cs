using MathNet.Numerics.LinearAlgebra;

namespace Sastro.Core.Models;

/// <summary>Square matrices as flat arrays, row after row, with sums in the fixed order of <see cref="Vectors"/>.</summary>
internal static class Matrices
{
    public static double[] Diagonal(double[] entries)
    {
        double[] matrix = new double[entries.Length * entries.Length];
        for (int i = 0; i < entries.Length; i++)
        {
            matrix[i * (entries.Length + 1)] = entries[i];
        }

        return matrix;
    }

    public static double[] Identity(int size) => Diagonal([.. Enumerable.Repeat(1.0, size)]);

    /// <summary>Directions of length 1, at right angles, that span what the given ones do.</summary>
    public static double[][] Orthonormal(IEnumerable<double[]> directions)
    {
        List<double[]> basis = [];
        foreach (double[] direction in directions)
        {
            double[] rest = basis.Aggregate(direction, (sum, known) => sum.Plus(-Vectors.Dot(sum, known), known));
            basis.AddRange(Vectors.Length(rest) > 1e-9 * Vectors.Length(direction) ? [rest.Times(1 / Vectors.Length(rest))] : []);
        }

        return [.. basis];
    }

    public static double[] Apply(double[] matrix, double[] vector)
    {
        double[] product = new double[vector.Length];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = Vectors.Dot(matrix.AsSpan(row * vector.Length, vector.Length), vector);
        }

        return product;
    }

    /// <summary>aᵀMb.</summary>
    public static double Form(double[] matrix, double[] a, double[] b) => Vectors.Dot(Apply(matrix, b), a);

    public static double[] Multiply(double[] left, double[] right, int size)
    {
        double[] product = new double[size * size];
        for (int entry = 0; entry < product.Length; entry++)
        {
            Vectors.Add(product.AsSpan(entry / size * size, size), left[entry], right.AsSpan(entry % size * size, size));
        }

        return product;
    }

    /// <summary>Adds factor·abᵀ.</summary>
    public static void AddOuter(double[] matrix, double factor, double[] a, double[] b)
    {
        for (int row = 0; row < a.Length && factor != 0; row++)
        {
            Vectors.Add(matrix.AsSpan(row * b.Length, b.Length), factor * a[row], b);
        }
    }

    /// <summary>The symmetric matrix with these eigenvectors and eigenvalues.</summary>
    public static double[] Compose(double[][] directions, IEnumerable<double> values)
    {
        double[] matrix = new double[directions.Length * directions.Length];
        foreach ((double[] direction, double value) in directions.Zip(values))
        {
            AddOuter(matrix, value, direction, direction);
        }

        return matrix;
    }

    /// <summary>
    /// The eigenvalues of a symmetric matrix in rising order, with their vectors. One that is not finite counts as 0.
    /// </summary>
    public static (double[] Values, double[][] Directions) Eigen(double[] matrix, int size)
    {
        double length = Vectors.Length(matrix);
        if (length is not (> 1e-300 and < double.PositiveInfinity))
        {
            return (new double[size], [.. Enumerable.Range(0, size).Select(axis => Vectors.Unit(size, axis))]);
        }

        var parts = Matrix<double>.Build.Dense(size, size, matrix.Times(1 / length)).Evd(Symmetricity.Symmetric);
        return (parts.D.Diagonal().ToArray().Times(length), parts.EigenVectors.ToColumnArrays());
    }
}

/// <summary>
/// LLᵀ of a symmetric matrix. A pivot that rounding has eaten is raised, where a library would throw: points that all but
/// coincide are an everyday case here.
/// </summary>
internal sealed class Cholesky
{
    private const double LeastPivotShare = 1e-14;
    private readonly double[][] rows;

    /// <param name="size">Its rows.</param>
    /// <param name="entry">Asked for the lower triangle only.</param>
    public Cholesky(int size, Func<int, int, double> entry)
    {
        rows = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] row = rows[i] = new double[i + 1];
            for (int j = 0; j < i; j++)
            {
                row[j] = (entry(i, j) - Vectors.Dot(row.AsSpan(0, j), rows[j])) / rows[j][j];
            }

            double diagonal = entry(i, i);
            double pivot = diagonal - Vectors.Dot(row.AsSpan(0, i), row);
            IsPositive &= pivot > LeastPivotShare * Math.Abs(diagonal);
            row[i] = Math.Sqrt(Math.Max(pivot, LeastPivotShare * Math.Abs(diagonal)));
        }
    }

    public bool IsPositive { get; } = true;

    public double LogDeterminant() => rows.Sum(row => 2 * Portable.Log(row[^1]));

    /// <summary>L⁻¹b.</summary>
    public double[] Forward(double[] b)
    {
        double[] x = new double[b.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (b[i] - Vectors.Dot(x.AsSpan(0, i), rows[i])) / rows[i][i];
        }

        return x;
    }

    /// <summary>L⁻ᵀb.</summary>
    public double[] Backward(double[] b)
    {
        double[] x = [.. b];
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= rows[i][i];
            Vectors.Add(x, -x[i], rows[i].AsSpan(0, i));
        }

        return x;
    }

    public double[] Solve(double[] b) => Backward(Forward(b));
}
