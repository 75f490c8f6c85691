using System.Runtime.CompilerServices;

namespace Sastro.Core.Numerics;

internal static partial class Portable
{
    private static readonly double[] BellAtHalves = [.. Enumerable.Range(0, 14).Select(half => Exp(-0.25 * half * half))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Erfc(double x)
    {
        (double size, double square, double sum) = (Math.Abs(x), x * x, 0);
        if (!(size >= 0.5))
        {
            for (int order = 13; order > 0; order--)
            {
                sum = -square / order * ((1.0 / ((2 * order) + 1)) + sum);
            }

            return 1 - (2 / Math.Sqrt(Math.PI) * (x + (x * sum)));
        }

        if (size > 28)
        {
            return x > 0 ? 0 : 2;
        }

        // The trapezoid rule on the integral of exp(−t²) / (t² + x²), with steps of 1/2 and the term of its pole.
        for (int half = BellAtHalves.Length - 1; half > 0; half--)
        {
            sum += BellAtHalves[half] / ((0.25 * half * half) + square);
        }

        double tail = size / Math.PI * (sum + (0.5 / square)) * Exp(-square, -Math.FusedMultiplyAdd(x, x, -square));
        tail -= size < 2 * Math.PI ? 2 / (Exp(4 * Math.PI * size) - 1) : 0;
        return x > 0 ? tail : 2 - tail;
    }

    /// <summary>log Γ(x) for a positive x, by Stirling's series once Γ(x + 1) = x Γ(x) has made x large enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogGamma(double x)
    {
        if (x is 1 or 2 or not < 1e300)
        {
            return x <= 2 ? 0 : x * (Log(x) - 1);
        }

        (Wide z, Wide product) = (new(x), new(1));
        for (; z.High < 12; z += new Wide(1))
        {
            product *= z;
        }

        double w = 1 / (z.High * z.High);
        double series = (1.0 / 12) - (w * ((1.0 / 360) - (w * ((1.0 / 1260) - (w * ((1.0 / 1680)
            - (w * ((1.0 / 1188) - (w * ((691.0 / 360360) - (w / 156)))))))))));
        Wide large = (z + new Wide(-0.5)) * (WideLog(z.High) + new Wide(-1, z.Low / z.High));
        Wide shifted = WideLog(product.High) + new Wide(product.Low / product.High);
        return (large + new Wide(-shifted.High, -shifted.Low) + new Wide(0.41893853320467274, series / z.High)).High;
    }
}
