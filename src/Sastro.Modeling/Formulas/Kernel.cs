using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sastro.Core.Aims;

namespace Sastro.Modeling.Formulas;

/// <summary>An operand as a kernel reads it. A scalar is one vector that every index maps to.</summary>
internal readonly ref struct Lanes(ReadOnlySpan<Vector<double>> vectors)
{
    private readonly ReadOnlySpan<Vector<double>> vectors = vectors;
    private readonly int mask = vectors.Length == 1 ? 0 : -1;

    public Vector<double> this[int index] => vectors[index & mask];

    public double Element(int index) =>
        MemoryMarshal.Cast<Vector<double>, double>(vectors)[index & (mask | (Vector<double>.Count - 1))];
}

/// <summary>
/// One operation over whole vectors. Columns are padded, so a batch's tail takes the same code as its middle and gets the
/// same bits. The result may share its memory with an operand.
/// </summary>
internal abstract class Kernel(Operation operation)
{
    public Operation Operation => operation;

    public abstract void Run(Span<Vector<double>> result, Lanes first, Lanes second, Lanes third);
}

internal interface IVectorOperation
{
    static abstract Vector<double> Apply(Vector<double> first, Vector<double> second);
}

// The loops below are optimized at once: a short run would otherwise spend its whole life in unoptimized vector code.
internal sealed class VectorKernel<TOperation>(Operation operation) : Kernel(operation)
    where TOperation : struct, IVectorOperation
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(Span<Vector<double>> result, Lanes first, Lanes second, Lanes third)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = TOperation.Apply(first[i], second[i]);
        }
    }
}

/// <summary>Picks a branch for each draw, so a NaN in the other branch does no harm. A NaN condition gives NaN.</summary>
internal sealed class SelectKernel() : Kernel(Operation.Select)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(Span<Vector<double>> result, Lanes first, Lanes second, Lanes third)
    {
        for (int i = 0; i < result.Length; i++)
        {
            Vector<double> condition = first[i];
            Vector<double> chosen = Vector.ConditionalSelect(Vector.Equals(condition, Vector<double>.Zero), third[i], second[i]);
            result[i] = Vector.ConditionalSelect(Vector.IsNaN(condition), condition, chosen);
        }
    }
}

/// <summary>A small whole power other than 0, by multiplication.</summary>
internal sealed class WholePowerKernel(int exponent) : Kernel(Operation.Power)
{
    public int Exponent => exponent;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(Span<Vector<double>> result, Lanes first, Lanes second, Lanes third)
    {
        int factors = Math.Abs(exponent);
        for (int i = 0; i < result.Length; i++)
        {
            Vector<double> factor = first[i];
            Vector<double> product = factor;
            for (int taken = 1; taken < factors; taken++)
            {
                product *= factor;
            }

            result[i] = exponent < 0 ? Vector<double>.One / product : product;
        }
    }
}

/// <summary>
/// Calls a scalar function on each element. The vector forms of sin and cos choose their method by looking at all
/// lanes, which would let a draw's neighbours change its bits.
/// </summary>
internal sealed class ElementKernel(Operation operation) : Kernel(operation)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(Span<Vector<double>> result, Lanes first, Lanes second, Lanes third)
    {
        Span<double> elements = MemoryMarshal.Cast<Vector<double>, double>(result);
        for (int i = 0; i < elements.Length; i++)
        {
            elements[i] = Operation.Apply(first.Element(i), second.Element(i));
        }
    }
}
