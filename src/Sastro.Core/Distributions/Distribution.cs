namespace Sastro.Core.Distributions;

/// <summary>The law of one input, with its truncation, as a map from uniform draws to values.</summary>
internal abstract class Distribution
{
    /// <summary>The smallest normal double, 2^-1022. A draw of 0 counts as this.</summary>
    internal const double SmallestDraw = 2.2250738585072014e-308;

    /// <summary>The last double below 1. A draw of 1 counts as this.</summary>
    internal const double LargestDraw = 1 - (1.0 / (1L << 53));

    /// <summary>
    /// The smallest value whose cumulative probability reaches <paramref name="u"/>, in [0, 1].
    /// It is finite and inside the truncation; a value too large for a double becomes the largest one.
    /// </summary>
    public abstract double Quantile(double u);

    /// <summary>The same bits as <see cref="Quantile"/> for each element. The two spans may be the same one.</summary>
    public virtual void Quantiles(ReadOnlySpan<double> uniforms, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, uniforms.Length);
        for (var i = 0; i < uniforms.Length; i++)
        {
            values[i] = Quantile(uniforms[i]);
        }
    }

    /// <summary>Moves a draw off the ends of [0, 1], where a copula's rounding can put it.</summary>
    protected static double Interior(double u) => Math.Clamp(u, SmallestDraw, LargestDraw);
}
