using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sastro.Core.Sampling;

/// <summary>
/// Strata that refine without wasting a call. A draw is a path down a binary tree whose step t halves axis t mod q.
/// Each of n̄ independent sequences has one draw in every node: the half that the node's draw does not lie in gets a
/// new one, named by that half.
/// </summary>
internal static class NestedStrata
{
    /// <summary>The steps of a path that become coordinates: more levels than any budget reaches.</summary>
    private const int PathSteps = 44;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(ulong streamKey, SampleDesign design, long start, DrawBatch batch)
    {
        int level = BitOperations.Log2((ulong)design.Groups);
        int dimensions = batch.Dimensions;

        // The draw of each node above the current stratum. Neighbouring strata share most of them.
        Span<ulong> paths = stackalloc ulong[level + 1];
        for (int first = 0; first < Math.Min(design.GroupSize, batch.Count); first++)
        {
            (long stratum, long sequence) = Math.DivRem(start + first, design.GroupSize);
            ulong key = CounterHash.At(streamKey, sequence);
            paths[0] = CounterHash.At(key, 1);
            int known = 0;
            for (int i = first; i < batch.Count; i += design.GroupSize)
            {
                for (int step = known + 1; step <= level; step++)
                {
                    ulong above = paths[step - 1];
                    ulong branch = Branch(key, above, step);
                    paths[step] = (((above >> (64 - step)) ^ (ulong)(stratum >> (level - step))) & 1) == 0 ? above : branch;
                }

                ulong path = design.Kind == SamplerKind.NestedHalves ? Branch(key, paths[level], level + 1) : paths[level];
                for (int axis = 0; axis < dimensions; axis++)
                {
                    batch.Axis(axis)[i] = Coordinate(key, path, axis, dimensions);
                }

                known = level - 1 - BitOperations.TrailingZeroCount(++stratum);
            }
        }
    }

    /// <summary>
    /// Orders the values of a sample and of its <see cref="SamplerKind.NestedHalves"/> as the doubled sample has
    /// them.
    /// </summary>
    public static double[] Interleave(long seed, SampleDesign halves, double[] earlier, double[] added)
    {
        ulong streamKey = Draws.StreamKey(seed, halves.Stream);
        int level = BitOperations.Log2((ulong)halves.Groups);
        double[] merged = new double[2 * earlier.Length];
        for (int i = 0; i < earlier.Length; i++)
        {
            (int stratum, int sequence) = Math.DivRem(i, halves.GroupSize);
            int half = (int)((PathOf(CounterHash.At(streamKey, sequence), level, stratum) >> (63 - level)) & 1);
            merged[(((2 * stratum) + half) * halves.GroupSize) + sequence] = earlier[i];
            merged[(((2 * stratum) + 1 - half) * halves.GroupSize) + sequence] = added[i];
        }

        return merged;
    }

    private static ulong PathOf(ulong key, int level, long stratum)
    {
        ulong path = CounterHash.At(key, 1);
        if (level == 0)
        {
            return path;
        }

        ulong target = (ulong)stratum << (64 - level);
        int agreed;
        while ((agreed = BitOperations.LeadingZeroCount(path ^ target)) < level)
        {
            path = Branch(key, path, agreed + 1);
        }

        return path;
    }

    /// <summary>The path of the draw that leaves <paramref name="path"/> at the given step.</summary>
    private static ulong Branch(ulong key, ulong path, int step)
    {
        ulong node = (path >> (64 - step)) ^ 1;
        return (node << (64 - step)) | (CounterHash.At(key, (long)((1UL << step) | node)) >> step);
    }

    private static double Coordinate(ulong key, ulong path, int axis, int dimensions)
    {
        if (dimensions == 1)
        {
            return CounterHash.ToUniform(path);
        }

        ulong leading = 0;
        int taken = 0;
        for (int step = axis; step < PathSteps; step += dimensions)
        {
            leading |= ((path >> (63 - step)) & 1) << (63 - taken++);
        }

        return CounterHash.ToUniform(leading | (CounterHash.At(key ^ path, axis) >> taken));
    }
}
