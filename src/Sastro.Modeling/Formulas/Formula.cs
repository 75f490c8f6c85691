using System.Numerics;

namespace Sastro.Modeling.Formulas;

/// <summary>Where a value lives. A scalar is the same for every draw of a batch; a column has a value for each.</summary>
internal enum Bank
{
    Constant,
    NamedScalar,
    NamedColumn,
    ScalarRegister,
    ColumnRegister,

    /// <summary>Only in an aim, which becomes an expression and is never run on draws.</summary>
    Statistic,
}

internal readonly record struct Operand(Bank Bank, int Index)
{
    public bool IsColumn => Bank is Bank.NamedColumn or Bank.ColumnRegister;
}

/// <summary>One step of a formula. An operation with fewer than three operands repeats its first in the spare places.</summary>
internal readonly record struct Instruction(Kernel Kernel, Operand Result, Operand First, Operand Second, Operand Third);

/// <summary>A compiled formula: straight-line code that a <see cref="Workspace"/> runs. Threads may share it.</summary>
internal sealed class Formula
{
    public required Instruction[] Instructions { get; init; }

    /// <summary>Each constant fills a whole vector, so that kernels read it as they read a column.</summary>
    public required Vector<double>[] Constants { get; init; }

    public required int ScalarRegisters { get; init; }

    public required int ColumnRegisters { get; init; }

    public required Operand Result { get; init; }

    /// <summary>The named values that the text mentions.</summary>
    public required IReadOnlyCollection<Operand> Uses { get; init; }

    /// <summary>The value of a formula that mentions no name.</summary>
    public double? ConstantValue => Result.Bank == Bank.Constant ? Constants[Result.Index][0] : null;
}
