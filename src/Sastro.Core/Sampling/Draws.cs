using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sastro.Core.Sampling;

/// <summary>
/// Makes draws as a pure function of (seed, design, index), so that any block can be made anywhere, any number of
/// times.
/// </summary>
internal static class Draws
{
    public static ulong StreamKey(long seed, long stream) => CounterHash.At(CounterHash.RunKey(seed), stream);

    public static void Fill(long seed, SampleDesign design, long start, int count, DrawBatch batch)
    {
        batch.Reset(count, new SeedSequence(CounterHash.RunKey(seed)), design.FirstSeed + start);
        ulong streamKey = StreamKey(seed, design.Stream);
        switch (design.Kind)
        {
            case SamplerKind.Plain:
                FillPlain(streamKey, start + (design.Whole > 0 ? design.FirstSeed - design.Stream : 0), batch);
                break;
            case SamplerKind.Nested or SamplerKind.NestedHalves:
                NestedStrata.Fill(streamKey, design, start, batch);
                break;
            case SamplerKind.Grid:
                FillPlain(streamKey, start, batch);
                MoveIntoCells(design, start, batch);
                break;
            case SamplerKind.Census:
                FillMidpoints(design.Groups, start, batch.Dimensions > 0 ? batch.Axis(0) : []);
                break;
            case SamplerKind.Mirrored or SamplerKind.Sobol or SamplerKind.Latin:
                MirroredDraws.Fill(streamKey, design, start, batch);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(design), design.Kind, "Unknown sampler.");
        }
    }

    private static void FillPlain(ulong streamKey, long start, DrawBatch batch)
    {
        for (int axis = 0; axis < batch.Dimensions; axis++)
        {
            CounterHash.FillUniforms(CounterHash.At(streamKey, axis), start, batch.Axis(axis));
        }
    }

    private static void FillMidpoints(long rows, long start, Span<double> column)
    {
        for (int i = 0; i < column.Length; i++)
        {
            column[i] = (start + i + 0.5) / rows;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MoveIntoCells(SampleDesign design, long start, DrawBatch batch)
    {
        long callsPerCell = design.GroupSize;
        long[] shape = batch.GridSplits(design.Groups);
        for (int axis = 0; axis < batch.Dimensions && shape[axis] > 1; axis++)
        {
            long splits = shape[axis];
            double width = 1.0 / splits;
            long cell = start / callsPerCell % splits;
            long leftInCell = callsPerCell - (start % callsPerCell);
            for (Span<double> rest = batch.Axis(axis); !rest.IsEmpty; leftInCell = callsPerCell)
            {
                int count = (int)Math.Min(leftInCell, rest.Length);
                MoveIntoCell(rest[..count], cell, width);
                rest = rest[count..];
                cell = cell + 1 == splits ? 0 : cell + 1;
            }

            callsPerCell *= splits;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MoveIntoCell(Span<double> uniforms, double cell, double width)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(uniforms);
        foreach (ref Vector<double> u in vectors)
        {
            u = Vector.MinNative((Vector.Create(cell) + u) * width, Vector.Create(CounterHash.AlmostOne));
        }

        foreach (ref double u in uniforms[(vectors.Length * Vector<double>.Count)..])
        {
            u = double.MinNative((cell + u) * width, CounterHash.AlmostOne);
        }
    }
}
