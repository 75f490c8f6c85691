using Sastro.Core.Distributions;
using Sastro.Core.Sampling;

namespace Sastro.Modeling.Inputs;

/// <summary>Makes independent uniforms dependent: to normal scores, through a Cholesky factor, and back.</summary>
internal sealed class GaussianCopula
{
    private const double Rounding = 1e-12;
    private const double Tolerance = 1e-6;

    /// <summary>Lower triangular, so the first input keeps its own axis and its strata.</summary>
    private readonly double[][] factor;

    private GaussianCopula(double[][] factor) => this.factor = factor;

    /// <summary>Takes a symmetric matrix. Libraries refuse a singular one, though a correlation of 1 is a fair model.</summary>
    /// <param name="correlation">The matrix.</param>
    /// <param name="failedRow">The row at which the matrix stops being positive semidefinite, if it does.</param>
    public static GaussianCopula? TryCreate(double[][] correlation, out int failedRow)
    {
        double[][] factor = new double[correlation.Length][];
        for (failedRow = 0; failedRow < factor.Length; failedRow++)
        {
            double[] row = factor[failedRow] = new double[failedRow + 1];
            for (int column = 0; column <= failedRow; column++)
            {
                double rest = correlation[failedRow][column];
                for (int k = 0; k < column; k++)
                {
                    rest -= row[k] * factor[column][k];
                }

                bool isDiagonal = column == failedRow;
                double pivot = isDiagonal ? rest > Rounding ? Math.Sqrt(rest) : 0 : factor[column][column];
                if (pivot == 0 && Math.Abs(rest) > Tolerance)
                {
                    return null;
                }

                row[column] = isDiagonal || pivot == 0 ? pivot : rest / pivot;
            }
        }

        return new(factor);
    }

    /// <summary>Writes one input's dependent uniforms. Inputs must come in order, since each uses the scores before it.</summary>
    /// <param name="input">Its number.</param>
    /// <param name="independent">Its own axis.</param>
    /// <param name="scores">A column for each input, kept from one input to the next.</param>
    /// <param name="dependent">Receives the uniforms.</param>
    public void Join(int input, ReadOnlySpan<double> independent, double[][] scores, Span<double> dependent)
    {
        StandardNormal.Quantiles(independent, scores[input]);
        double[] weights = factor[input];
        if (!weights.AsSpan(0, input).ContainsAnyExcept(0))
        {
            independent.CopyTo(dependent);
            return;
        }

        dependent.Clear();
        for (int other = 0; other <= input; other++)
        {
            (double weight, double[] score) = (weights[other], scores[other]);
            for (int i = 0; i < dependent.Length && weight != 0; i++)
            {
                dependent[i] += weight * score[i];
            }
        }

        // Quantile functions are infinite at 0 and 1.
        foreach (ref double value in dependent)
        {
            value = Math.Clamp(StandardNormal.Cdf(value), 1 - CounterHash.AlmostOne, CounterHash.AlmostOne);
        }
    }
}
