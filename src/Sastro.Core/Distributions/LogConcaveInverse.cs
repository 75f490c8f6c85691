namespace Sastro.Core.Distributions;

/// <summary>A law on the whole line whose log density is concave, which makes both of its log tails concave.</summary>
internal interface ILogConcaveLaw
{
    double LogDensity(double t);

    LogTails TailsAt(double t);
}

/// <summary>Newton's method on the smaller log tail, inside a bracket.</summary>
internal static class LogConcaveInverse
{
    private const int MostSteps = 200;

    // Convergence is quadratic, so the step taken from a residual this small leaves only rounding.
    private const double FinalResidual = 1e-8;

    public static double Solve<TLaw>(in TLaw law, LogTails target, double guess)
        where TLaw : struct, ILogConcaveLaw
    {
        var bracket = Window.Everything;
        var t = guess;

        // Where a tail is flat, Newton's step is far too long. This bounds it, and doubles whenever it binds.
        var stride = Math.Max(2, Math.Abs(guess) / 4);
        for (var i = 0; i < MostSteps && double.IsFinite(t); i++)
        {
            var tails = law.TailsAt(t);
            var shortfall = target.InLowerHalf ? target.Lower - tails.Lower : tails.Upper - target.Upper;
            var step = shortfall * Portable.Exp((target.InLowerHalf ? tails.Lower : tails.Upper) - law.LogDensity(t));
            if (!(Math.Abs(step) <= stride))
            {
                step = Math.CopySign(stride, shortfall);
                stride *= 2;
            }
            else if (Math.Abs(shortfall) < FinalResidual || t + step == t)
            {
                return t + step;
            }

            bracket = shortfall > 0 ? bracket with { Low = t } : bracket with { High = t };
            var next = bracket.Low < t + step && t + step < bracket.High ? t + step : (bracket.Low / 2) + (bracket.High / 2);
            if (next == bracket.Low || next == bracket.High)
            {
                return next;
            }

            t = next;
        }

        return t;
    }
}
