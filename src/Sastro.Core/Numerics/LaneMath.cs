using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sastro.Core.Numerics;

/// <summary>
/// Vector functions that give a number the same bits whatever its neighbours and the processor. The runtime's own change their
/// method for all lanes if one is extreme, and fuse operations only where the processor can.
/// </summary>
internal static class LaneMath
{
    /// <summary>Adding this rounds a number to a whole one, which then stands in the last bits.</summary>
    private const double Rounder = 6755399441055744;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        Vector<long> ordinary = Vector.LessThan(Vector.Abs(x), Vector.Create(700.0));
        Vector<double> rounded = Line(x, Portable.Log2OfE, Rounder);
        Vector<double> doublings = rounded - Vector.Create(Rounder);
        Vector<double> r = x - (doublings * Portable.Ln2High) - (doublings * Portable.Ln2Low);
        Vector<double> r2 = r * r;
        Vector<double> r4 = r2 * r2;
        Vector<double> series = Line(r, 1 / 6.0, 0.5) + (r2 * Line(r, 1 / 120.0, 1 / 24.0))
            + (r4 * (Line(r, 1 / 5040.0, 1 / 720.0) + (r2 * Line(r, 1 / 362880.0, 1 / 40320.0))
                + (r4 * (Line(r, 1 / 399168e2, 1 / 36288e2) + (r2 * Line(r, 1 / 62270208e2, 1 / 4790016e2))))));
        Vector<double> near = Vector<double>.One + (r + (r2 * series));
        var result = Vector.AsVectorDouble(Vector.AsVectorInt64(near) + (Vector.AsVectorInt64(rounded) << 52));
        return Vector.AllWhereAllBitsSet(ordinary) ? result : Patch(result, ordinary, x, Portable.Exp);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        const long RootOfHalf = 0x3FE6A09E667F3BCD;
        const long One = 0x3FF0000000000000;
        Vector<long> ordinary = Vector.GreaterThan(x, Vector.Create(1e-300)) & Vector.LessThan(x, Vector.Create(1e300));

        // x is 2^doublings × (1 + f), and log(1 + f) is 2 artanh(s).
        Vector<long> exponent = (Vector.AsVectorInt64(x) + Vector.Create(One - RootOfHalf)) >>> 52;
        Vector<double> f = Vector.AsVectorDouble(Vector.AsVectorInt64(x) - (exponent << 52) + Vector.Create(One))
            - Vector<double>.One;
        Vector<double> doublings =
            Vector.AsVectorDouble(exponent | Vector.AsVectorInt64(Vector.Create(Rounder))) - Vector.Create(Rounder + 1023);
        Vector<double> s = f / (f + Vector.Create(2.0));
        Vector<double> z = s * s;
        Vector<double> z2 = z * z;
        Vector<double> z4 = z2 * z2;
        Vector<double> series = Line(z, 2 / 5.0, 2 / 3.0) + (z2 * Line(z, 2 / 9.0, 2 / 7.0))
            + (z4 * (Line(z, 2 / 13.0, 2 / 11.0) + (z2 * Line(z, 2 / 17.0, 2 / 15.0)) + (z4 * Line(z, 2 / 21.0, 2 / 19.0))));
        Vector<double> result = (doublings * Portable.Ln2High) + (f - ((s * (f - (z * series))) - (doublings * Portable.Ln2Low)));
        return Vector.AllWhereAllBitsSet(ordinary) ? result : Patch(result, ordinary, x, Portable.Log);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Line(Vector<double> x, double slope, double atZero) => (x * slope) + Vector.Create(atZero);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> Patch(Vector<double> result, Vector<long> keep, Vector<double> x, Func<double, double> scalar)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = keep[lane] == 0 ? result.WithElement(lane, scalar(x[lane])) : result;
        }

        return result;
    }
}
