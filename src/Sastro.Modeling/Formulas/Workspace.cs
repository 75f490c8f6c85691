using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sastro.Modeling.Formulas;

/// <summary>One thread's memory for running formulas on a batch of draws: the scope's named values, and registers.</summary>
internal sealed class Workspace
{
    private readonly int stride;
    private readonly Vector<double>[] namedScalars;
    private readonly Vector<double>[] namedColumns;
    private Vector<double>[] scalarRegisters = [];
    private Vector<double>[] columnRegisters = [];
    private int count;
    private int vectors;

    public Workspace(Scope scope, int capacity)
    {
        Capacity = capacity;
        stride = VectorsFor(capacity);
        namedScalars = new Vector<double>[scope.Scalars];
        namedColumns = new Vector<double>[scope.Columns * stride];
    }

    public int Capacity { get; }

    /// <summary>Starts a batch of so many draws.</summary>
    public void Begin(int draws)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(draws, Capacity);
        count = draws;
        vectors = VectorsFor(draws);
    }

    public void SetScalar(Operand place, double value) => namedScalars[place.Index] = new Vector<double>(value);

    public Span<double> Column(Operand place) => MemoryMarshal.Cast<Vector<double>, double>(Memory(place, []))[..count];

    /// <summary>A named scalar, or one draw of a named column.</summary>
    public double Value(Operand place, int draw) => place.IsColumn ? Column(place)[draw] : namedScalars[place.Index][0];

    /// <summary>Runs a formula and keeps its result in a named place of the same shape.</summary>
    public void Assign(Formula formula, Operand place) => Run(formula).CopyTo(Memory(place, []));

    public void Evaluate(Formula formula, Span<double> values)
    {
        Span<double> result = MemoryMarshal.Cast<Vector<double>, double>(Run(formula));
        if (formula.Result.IsColumn)
        {
            result[..count].CopyTo(values);
        }
        else
        {
            values[..count].Fill(result[0]);
        }
    }

    private static int VectorsFor(int draws) => (draws + Vector<double>.Count - 1) / Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Vector<double>> Run(Formula formula)
    {
        // Formulas run one after another and share the registers, which reach their full size in the first batch.
        if (scalarRegisters.Length < formula.ScalarRegisters)
        {
            scalarRegisters = new Vector<double>[formula.ScalarRegisters];
        }

        if (columnRegisters.Length < formula.ColumnRegisters * stride)
        {
            columnRegisters = new Vector<double>[formula.ColumnRegisters * stride];
        }

        Vector<double>[] constants = formula.Constants;
        foreach (ref readonly Instruction step in formula.Instructions.AsSpan())
        {
            step.Kernel.Run(
                Memory(step.Result, constants),
                new Lanes(Memory(step.First, constants)),
                new Lanes(Memory(step.Second, constants)),
                new Lanes(Memory(step.Third, constants)));
        }

        return Memory(formula.Result, constants);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Memory(Operand operand, Vector<double>[] constants) => operand.Bank switch
    {
        Bank.Constant => constants.AsSpan(operand.Index, 1),
        Bank.NamedScalar => namedScalars.AsSpan(operand.Index, 1),
        Bank.ScalarRegister => scalarRegisters.AsSpan(operand.Index, 1),
        Bank.NamedColumn => namedColumns.AsSpan(operand.Index * stride, vectors),
        _ => columnRegisters.AsSpan(operand.Index * stride, vectors),
    };
}
