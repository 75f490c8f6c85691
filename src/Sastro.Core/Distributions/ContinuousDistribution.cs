namespace Sastro.Core.Distributions;

/// <summary>A continuous law before truncation.</summary>
internal interface IContinuousLaw
{
    Window Support { get; }

    /// <summary>The tails at a point strictly inside the support.</summary>
    LogTails TailsAt(double x);

    /// <summary>The log density, up to a constant.</summary>
    double LogDensity(double x);

    /// <summary>The point that has these tails.</summary>
    double Invert(LogTails tails);
}

/// <summary>Any continuous law on any window, however far out or narrow.</summary>
internal sealed class ContinuousDistribution : Distribution
{
    /// <summary>A window with less than this share of its tail is narrow: its mass would be lost to cancellation.</summary>
    public const double NarrowShare = 1e-5;

    private readonly IContinuousLaw law;
    private readonly Window window;
    private readonly LogTails from;
    private readonly LogTails to;

    private ContinuousDistribution(IContinuousLaw law, Window window, LogTails from, LogTails to) =>
        (this.law, this.window, this.from, this.to) = (law, window.Finite, from, to);

    /// <summary>Null when the truncation leaves no probability.</summary>
    public static Distribution? Create(IContinuousLaw law, Window truncation)
    {
        var window = truncation.Intersect(law.Support);
        if (window.Low >= window.High)
        {
            return PointMass.AtCollapsed(truncation, law.Support);
        }

        var from = window.Low == law.Support.Low ? LogTails.Start : law.TailsAt(window.Low);
        var to = window.High == law.Support.High ? LogTails.End : law.TailsAt(window.High);
        if (double.IsNegativeInfinity(from.Upper) || double.IsNegativeInfinity(to.Lower))
        {
            // So far out that even the logarithm of the tail overflows, all of the probability is at the nearer end.
            return new PointMass(from.InLowerHalf ? window.High : window.Low);
        }

        var share = from.InLowerHalf ? to.Lower - from.Lower : from.Upper - to.Upper;
        if (share < NarrowShare && AsExponential(law, window) is { } narrow)
        {
            return narrow;
        }

        // Ends whose tails differ only by rounding are closer together than the law's quantile can resolve.
        return share > 0 ? new ContinuousDistribution(law, window, from, to) : new UniformDistribution(window);
    }

    public override double Quantile(double u) => window.Clamp(law.Invert(LogTails.Between(from, to, Interior(u))));

    /// <summary>Across a narrow window the log density is a straight line, as an exponential's is.</summary>
    private static ExponentialDistribution? AsExponential(IContinuousLaw law, Window window)
    {
        var width = window.High - window.Low;
        var first = law.LogDensity(window.Low);
        var last = law.LogDensity(window.High);
        var bend = law.LogDensity(window.Low + (width / 2)) - ((first + last) / 2);
        var isStraight = double.IsFinite(bend) && Math.Abs(bend) < 1e-9 + (1e-14 * Math.Abs(first));
        return isStraight ? new ExponentialDistribution(width / (first - last), window) : null;
    }
}
