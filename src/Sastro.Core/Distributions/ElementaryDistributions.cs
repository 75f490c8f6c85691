namespace Sastro.Core.Distributions;

/// <summary>One value, with probability 1.</summary>
internal sealed class PointMass(double value) : Distribution
{
    /// <summary>Null when the truncation leaves the value out.</summary>
    public static PointMass? Create(double value, Window truncation) =>
        truncation.Contains(value) ? new PointMass(Window.Everything.Finite.Clamp(value)) : null;

    /// <summary>
    /// For a truncation and a support that share at most a point. That point is meant only if one of the two is
    /// nothing more; two ranges that merely touch leave no probability.
    /// </summary>
    public static PointMass? AtCollapsed(Window truncation, Window support) =>
        support.Low == support.High ? Create(support.Low, truncation)
        : truncation.Low == truncation.High ? Create(truncation.Low, support)
        : null;

    public override double Quantile(double u) => value;
}

/// <summary>Uniform on a finite window.</summary>
internal sealed class UniformDistribution(Window window) : Distribution
{
    public static Distribution? Create(Window support, Window truncation)
    {
        var window = support.Intersect(truncation);
        return window.Low < window.High ? new UniformDistribution(window) : PointMass.AtCollapsed(truncation, support);
    }

    // Halved, since the width itself may overflow. Fused, so that values near a high end of zero keep their digits.
    public override double Quantile(double u) =>
        window.Clamp(2 * Math.FusedMultiplyAdd(u, (window.High / 2) - (window.Low / 2), window.Low / 2));
}

/// <summary>
/// A density proportional to exp(-x / scale) on a window with a finite start. If the end is finite too, the scale may be
/// negative or infinite.
/// </summary>
internal sealed class ExponentialDistribution(double scale, Window window) : Distribution
{
    private readonly Window bounds = window.Finite;
    private readonly double kept = -LogMath.ExpM1((window.Low - window.High) / scale);
    private readonly double cut = Portable.Exp((window.Low - window.High) / scale);

    public static Distribution? Create(double mean, Window truncation)
    {
        var support = mean == 0 ? new Window(0, 0) : Window.NonNegative;
        var window = support.Intersect(truncation);
        return window.Low < window.High ? new ExponentialDistribution(mean, window) : PointMass.AtCollapsed(truncation, support);
    }

    public override double Quantile(double u)
    {
        u = Interior(u);
        var below = u * kept;
        var offset = Math.Abs(kept) < 1e-17 ? u * (bounds.High - bounds.Low)
            : below < 0.5 ? -scale * LogMath.Log1P(-below)
            : -scale * Portable.Log(cut + ((1 - u) * kept));
        return bounds.Clamp(bounds.Low + offset);
    }
}

/// <summary>1 with probability p, else 0.</summary>
internal sealed class BernoulliDistribution(double p) : Distribution
{
    public static Distribution? Create(double p, Window truncation) =>
        (p < 1 && truncation.Contains(0), p > 0 && truncation.Contains(1)) switch
        {
            (true, true) => new BernoulliDistribution(p),
            (true, false) => new PointMass(0),
            (false, true) => new PointMass(1),
            _ => null,
        };

    // Subtracting from 1 is exact only for a number above a half.
    public override double Quantile(double u) => (u > 0.5 ? 1 - Interior(u) < p : u > 1 - p) ? 1 : 0;
}
