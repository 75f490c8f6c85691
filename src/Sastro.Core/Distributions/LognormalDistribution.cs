namespace Sastro.Core.Distributions;

/// <summary>The exponential of a normal.</summary>
internal sealed class LognormalDistribution(Distribution logarithm, Window window) : Distribution
{
    /// <summary>Null when the truncation leaves no probability.</summary>
    public static Distribution? Create(double mu, double sigma, Window truncation)
    {
        if (sigma == 0)
        {
            return PointMass.Create(Portable.Exp(mu), truncation);
        }

        var window = truncation.Intersect(Window.NonNegative);
        return window.High > 0
            && NormalDistribution.Create(mu, sigma, new(Portable.Log(window.Low), Portable.Log(window.High))) is { } normal
            ? new LognormalDistribution(normal, window.Finite)
            : null;
    }

    public override double Quantile(double u) => window.Clamp(Portable.Exp(logarithm.Quantile(u)));

    public override void Quantiles(ReadOnlySpan<double> uniforms, Span<double> values)
    {
        logarithm.Quantiles(uniforms, values);
        foreach (ref var value in values[..uniforms.Length])
        {
            value = window.Clamp(Portable.Exp(value));
        }
    }
}
