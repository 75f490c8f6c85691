using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sastro.Core.Distributions;

/// <summary>
/// The vectorized normal, plain or truncated. Windows too narrow or too far out for plain probabilities go to
/// <see cref="ContinuousDistribution"/>.
/// </summary>
internal sealed class NormalDistribution : Distribution
{
    // Leaves room to multiply by a draw without underflow.
    private const double SmallestMass = 1e-200;

    private readonly double mean;
    private readonly double sd;
    private readonly Window window;
    private readonly double below;
    private readonly double mass;
    private readonly double above;

    private NormalDistribution(double mean, double sd, Window window, double below, double mass, double above) =>
        (this.mean, this.sd, this.window, this.below, this.mass, this.above) = (mean, sd, window.Finite, below, mass, above);

    /// <summary>Null when the truncation leaves no probability.</summary>
    public static Distribution? Create(double mean, double sd, Window truncation)
    {
        if (sd == 0)
        {
            return PointMass.Create(mean, truncation);
        }

        var low = (truncation.Low - mean) / sd;
        var high = (truncation.High - mean) / sd;
        var below = StandardNormal.Cdf(low);
        var above = StandardNormal.Survival(high);
        var mass = low > 0 ? StandardNormal.Survival(low) - above : StandardNormal.Cdf(high) - below;
        return mass > SmallestMass && mass > ContinuousDistribution.NarrowShare * Math.Min(below, above)
            ? new NormalDistribution(mean, sd, truncation, below, mass, above)
            : ContinuousDistribution.Create(new Law(mean, sd), truncation);
    }

    public override double Quantile(double u)
    {
        u = Interior(u);
        var score = StandardNormal.Quantile(below + (u * mass), above + ((1 - u) * mass));
        return window.Clamp(mean + (sd * score));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Quantiles(ReadOnlySpan<double> uniforms, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, uniforms.Length);
        var whole = uniforms.Length - (uniforms.Length % Vector<double>.Count);
        for (var i = 0; i < whole; i += Vector<double>.Count)
        {
            var u = Clamp(new Vector<double>(uniforms[i..]), SmallestDraw, LargestDraw);
            var rest = Vector<double>.One - u;
            StandardNormal.Quantiles(Vector.Create(below) + (u * mass), Vector.Create(above) + (rest * mass), values[i..]);
        }

        // A pass of its own: loading a vector just after storing one of its lanes stalls the processor.
        for (var i = 0; i < whole; i += Vector<double>.Count)
        {
            var scaled = Vector.Create(mean) + (new Vector<double>(values[i..]) * sd);
            Clamp(scaled, window.Low, window.High).CopyTo(values[i..]);
        }

        base.Quantiles(uniforms[whole..], values[whole..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Clamp(Vector<double> x, double low, double high) =>
        Vector.Min(Vector.Max(x, Vector.Create(low)), Vector.Create(high));

    private sealed class Law(double mean, double sd) : IContinuousLaw
    {
        public Window Support => Window.Everything;

        public LogTails TailsAt(double x) => StandardNormal.TailsAt((x - mean) / sd);

        public double LogDensity(double x) => StandardNormal.LogDensity((x - mean) / sd);

        public double Invert(LogTails tails) => mean + (sd * tails.NormalScore);
    }
}
