using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sastro.Core.Numerics;

internal static partial class Portable
{
    public static double Erfc(double x) => ErrorFunction.Complement(x);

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

    /// <summary>A class of its own, so that only those who call it pay for its table.</summary>
    private static class ErrorFunction
    {
        private const int CellsPerUnit = 32;

        /// <summary>Past it, the tail is lost in the rounding of 2.</summary>
        private const int Reach = 6;

        /// <summary>Half a cell from its centre, the first term that is left out is under 3e-16 of the value.</summary>
        private const int Terms = 11;
        private static readonly double[] SquaredHalves = [.. Enumerable.Range(1, 12).Select(half => 0.25 * half * half)];
        private static readonly double[] BellAtHalves = [.. SquaredHalves.Select(square => Exp(-square))];
        private static readonly double[] Series = Tabulate();

        /// <summary>Where most arguments lie, a table of Taylor series spares the divisions of the direct way.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static double Complement(double x)
        {
            if (!(Math.Abs(x) < Reach))
            {
                return x < 0 ? 2 : x > 28 ? 0 : Directly(x);
            }

            // Estrin's scheme, whose products do not wait for each other.
            double centre = Math.Round(x * CellsPerUnit);
            ReadOnlySpan<double> c = Series.AsSpan(((int)centre + (Reach * CellsPerUnit)) * Terms, Terms);
            double h = x - (centre * (1.0 / CellsPerUnit));
            double square = h * h;
            double middle = c[3] + (h * c[4]) + (square * (c[5] + (h * c[6])));
            double high = c[7] + (h * c[8]) + (square * (c[9] + (h * c[10])));
            return c[0] + (h * (c[1] + (h * c[2]) + (square * (middle + (square * square * high)))));
        }

        /// <summary>By cell and order. The derivatives are Hermite polynomials times the bell.</summary>
        private static double[] Tabulate()
        {
            double[] series = new double[((2 * Reach * CellsPerUnit) + 1) * Terms];
            for (int first = 0; first < series.Length; first += Terms)
            {
                double centre = ((double)first / Terms / CellsPerUnit) - Reach;
                (double before, double derivative, double factorial) = (0, -2 / Math.Sqrt(Math.PI) * Exp(-centre * centre), 1);
                series[first] = centre < 0 ? 2 - Directly(-centre) : Directly(centre);
                for (int order = 1; order < Terms; factorial *= ++order)
                {
                    series[first + order] = derivative / factorial;
                    (before, derivative) = (derivative, -2 * ((centre * derivative) + ((order - 1) * before)));
                }
            }

            return series;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static double Directly(double x)
        {
            (double square, double sum) = (x * x, 0);
            if (!(x >= 0.5))
            {
                for (int order = 13; order > 0; order--)
                {
                    sum = -square / order * ((1.0 / ((2 * order) + 1)) + sum);
                }

                return 1 - (2 / Math.Sqrt(Math.PI) * (x + (x * sum)));
            }

            // The trapezoid rule on the integral of exp(−t²) / (t² + x²), with steps of 1/2 and the term of its pole.
            Vector256<double> sums = default;
            for (int first = BellAtHalves.Length - 4; first >= 0; first -= 4)
            {
                sums += Vector256.Create(BellAtHalves, first)
                    / (Vector256.Create(SquaredHalves, first) + Vector256.Create(square));
            }

            sum = sums[3] + sums[2] + sums[1] + sums[0];
            double tail = x / Math.PI * (sum + (0.5 / square)) * Exp(-square, -Math.FusedMultiplyAdd(x, x, -square));
            return tail - (x < 2 * Math.PI ? 2 / (Exp(4 * Math.PI * x) - 1) : 0);
        }
    }
}
