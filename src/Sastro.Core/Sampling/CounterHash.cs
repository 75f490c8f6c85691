using System.Runtime.CompilerServices;

namespace Sastro.Core.Sampling;

/// <summary>
/// Random bits as a pure function of a key and a counter: the SplitMix64 generator (Steele, Lea and Flood),
/// indexed.
/// </summary>
internal static class CounterHash
{
    /// <summary>The largest double under 1.</summary>
    public const double AlmostOne = 1 - (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong At(ulong key, long counter)
    {
        ulong x = key + (((ulong)counter + 1) * 0x9E3779B97F4A7C15);
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    public static ulong RunKey(long seed) => At(0x5A57_0DF0, seed);

    /// <summary>The middle of one of 2⁵² cells, so never 0 or 1, where inverse CDFs are infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToUniform(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
}
