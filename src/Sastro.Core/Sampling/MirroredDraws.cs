using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sastro.Core.Sampling;

/// <summary>
/// Evenly spread draws in pairs u and 1 − u, so that the odd part of F cancels exactly. Each draw alone is uniform.
/// A sample falls into <see cref="Parts"/> runs of calls that are evenly spread themselves. They fill each other's gaps,
/// so their scatter errs on the side of overstating the error of their mean.
/// </summary>
internal static class MirroredDraws
{
    public const int Parts = 4;

    /// <summary>Where a part begins among <paramref name="count"/> things. Earlier parts take what is left over.</summary>
    public static long PartStart(long count, int parts, int part) => (count / parts * part) + Math.Min(part, count % parts);

    public static void Fill(ulong streamKey, SampleDesign design, long start, DrawBatch batch)
    {
        long first = design.FirstSeed - design.Stream + start;
        for (int axis = 0; axis < batch.Dimensions; axis++)
        {
            ulong key = CounterHash.At(streamKey, axis);
            if (design.Kind == SamplerKind.Mirrored && axis == 0)
            {
                FillPairs(new Strata(key, design.Whole / 2), first, batch.Axis(axis));
            }
            else if (design.Kind == SamplerKind.Sobol && axis < SobolDirections.Dimensions)
            {
                FillPairs(new Sobol(key, axis), first, batch.Axis(axis));
            }
            else
            {
                FillPairs(new Latin(key), first, batch.Axis(axis));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Reverse(uint x)
    {
        x = ((x & 0x55555555) << 1) | ((x >> 1) & 0x55555555);
        x = ((x & 0x33333333) << 2) | ((x >> 2) & 0x33333333);
        return BinaryPrimitives.ReverseEndianness(((x & 0x0F0F0F0F) << 4) | ((x >> 4) & 0x0F0F0F0F));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillPairs<TAxis>(TAxis axis, long first, Span<double> column)
        where TAxis : struct, IAxis
    {
        for (int i = -(int)(first & 1); i < column.Length; i += 2)
        {
            double u = axis.FirstOfPair((first + i) >> 1);
            if (i >= 0)
            {
                column[i] = u;
            }

            if (i + 1 < column.Length)
            {
                column[i + 1] = double.MinNative(1 - u, CounterHash.AlmostOne);
            }
        }
    }

    /// <summary>
    /// Owen's scrambling by a Laine–Karras hash: every bit is flipped or not by the bits under it. The constants are
    /// from "Building a Better LK Hash" (psychopath.io, 2021).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Scramble(uint x, ulong key)
    {
        x ^= x * 0x3D20ADEA;
        x = (x + (uint)key) * ((uint)(key >> 32) | 1);
        x ^= x * 0x05526C56;
        return x ^ (x * 0x53A22864);
    }

    /// <summary>
    /// A uniform from its digits, lowest bit first. The first names a half; both halves get the same scrambling.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Uniform(uint digits, ulong key, ulong filler)
    {
        ulong lowerHalf = ((ulong)Reverse(Scramble(digits >> 1, key)) << 31) | (filler >> 33);
        ulong side = 0 - (ulong)((digits ^ (uint)(key >> 32)) & 1);
        return CounterHash.ToUniform(lowerHalf ^ side);
    }

    private interface IAxis
    {
        /// <summary>Pairs are asked for in rising order.</summary>
        double FirstOfPair(long pair);
    }

    /// <summary>One draw in each of n strata. Of every four neighbouring strata, each part gets one at random.</summary>
    private struct Strata(ulong key, long pairs) : IAxis
    {
        private readonly double width = 0.5 / pairs;
        private int part;
        private long partStart;
        private long partEnd = PartStart(pairs, Parts, 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double FirstOfPair(long pair)
        {
            while (pair >= partEnd && part + 1 < Parts)
            {
                (partStart, partEnd) = (partEnd, PartStart(pairs, Parts, ++part + 1));
            }

            long neighbours = (pair - partStart) * Parts;
            uint turn = (uint)(CounterHash.At(~key, neighbours) >> 40) + (uint)part;
            long stratum = neighbours + (pairs - neighbours >= Parts ? turn % Parts : turn % (pairs - neighbours));
            ulong bits = CounterHash.At(key, pair);
            double u = (stratum + CounterHash.ToUniform(bits)) * width;
            return (bits & 1) == 0 ? u : double.MinNative(1 - u, CounterHash.AlmostOne);
        }
    }

    /// <summary>Sobol's points 2k and 2k + 1 differ in their first digits only, so mirroring keeps them a net.</summary>
    private struct Sobol(ulong key, int axis) : IAxis
    {
        private uint gray;
        private uint digits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double FirstOfPair(long pair)
        {
            uint index = (uint)pair & int.MaxValue;
            uint next = index ^ (index >> 1);
            ReadOnlySpan<uint> directions = SobolDirections.Of(axis);
            for (uint changed = next ^ gray; changed != 0; changed &= changed - 1)
            {
                digits ^= directions[BitOperations.TrailingZeroCount(changed) + 1];
            }

            gray = next;
            return Uniform(digits, key, CounterHash.At(key, pair));
        }
    }

    /// <summary>A Latin hypercube at every power of two: van der Corput's sequence, shuffled anew for each axis.</summary>
    private readonly struct Latin(ulong key) : IAxis
    {
        private readonly ulong shuffle = CounterHash.At(~key, 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double FirstOfPair(long pair)
        {
            ulong bits = CounterHash.At(key, pair);
            uint index = Reverse(Scramble(Reverse((uint)pair), shuffle));
            return Uniform((index << 1) | ((uint)bits & 1), key, bits);
        }
    }
}
