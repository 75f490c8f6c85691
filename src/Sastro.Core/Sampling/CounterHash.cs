using System.Numerics;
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

    private const ulong Gamma = 0x9E3779B97F4A7C15;
    private const ulong FirstMixer = 0xBF58476D1CE4E5B9;
    private const ulong SecondMixer = 0x94D049BB133111EB;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong At(ulong key, long counter)
    {
        ulong x = key + (((ulong)counter + 1) * Gamma);
        x = (x ^ (x >> 30)) * FirstMixer;
        x = (x ^ (x >> 27)) * SecondMixer;
        return x ^ (x >> 31);
    }

    /// <summary>
    /// The same bits as <see cref="ToUniform"/> of <see cref="At"/>, for counters from <paramref name="first"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillUniforms(ulong key, long first, Span<double> uniforms)
    {
        int lanes = Vector<ulong>.Count;
        Vector<ulong> counters = Vector.CreateSequence(key + (((ulong)first + 1) * Gamma), Gamma);
        int i = 0;
        for (; i + lanes <= uniforms.Length; i += lanes, counters += Vector.Create((ulong)lanes * Gamma))
        {
            Vector<ulong> x = (counters ^ (counters >> 30)) * FirstMixer;
            x = (x ^ (x >> 27)) * SecondMixer;

            // Under the exponent of 1, 52 bits are a number in [1, 2).
            Vector<double> cell = Vector.AsVectorDouble(((x ^ (x >> 31)) >> 12) | Vector.AsVectorUInt64(Vector<double>.One));
            (cell - Vector.Create(AlmostOne)).CopyTo(uniforms[i..]);
        }

        for (; i < uniforms.Length; i++)
        {
            uniforms[i] = ToUniform(At(key, first + i));
        }
    }

    public static ulong RunKey(long seed) => At(0x5A57_0DF0, seed);

    /// <summary>The middle of one of 2⁵² cells, so never 0 or 1, where inverse CDFs are infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToUniform(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
}
