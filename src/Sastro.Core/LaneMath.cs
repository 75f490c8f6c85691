using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sastro.Core;

/// <summary>
/// Vector functions whose lanes do not affect each other. The runtime's own change their method for all lanes if one is
/// extreme, which would let a draw's neighbours change its bits. Here they never see such a lane.
/// </summary>
internal static class LaneMath
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        Vector<long> ordinary = Vector.LessThan(Vector.Abs(x), Vector.Create(700.0));
        Vector<double> result = Vector.Exp(Vector.ConditionalSelect(ordinary, x, Vector<double>.Zero));
        return Vector.AllWhereAllBitsSet(ordinary) ? result : Patch(result, ordinary, x, Math.Exp);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        Vector<long> ordinary = Vector.GreaterThan(x, Vector.Create(1e-300)) & Vector.LessThan(x, Vector.Create(1e300));
        Vector<double> result = Vector.Log(Vector.ConditionalSelect(ordinary, x, Vector<double>.One));
        return Vector.AllWhereAllBitsSet(ordinary) ? result : Patch(result, ordinary, x, Math.Log);
    }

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
