using System.Numerics;

namespace Sastro.Modeling.Formulas;

/// <summary>
/// Turns operations into instructions as the parser meets them, so no tree is built and no long sum is walked by recursion.
/// Each operand it returns is consumed once, which frees its register.
/// </summary>
internal sealed class FormulaBuilder
{
    // Repeated multiplication loses half a unit in the last place with each factor.
    private const int LargestWholePower = 8;

    private readonly List<Instruction> instructions = [];
    private readonly List<Vector<double>> constants = [];
    private readonly HashSet<Operand> uses = [];
    private readonly RegisterPool scalars = new(Bank.ScalarRegister);
    private readonly RegisterPool columns = new(Bank.ColumnRegister);

    public Operand Constant(double value)
    {
        constants.Add(new Vector<double>(value));
        return new Operand(Bank.Constant, constants.Count - 1);
    }

    public Operand Named(Operand place)
    {
        uses.Add(place);
        return place;
    }

    public Operand Power(Operand value, Operand exponent)
    {
        double power = exponent.Bank == Bank.Constant ? constants[exponent.Index][0] : double.NaN;
        return double.IsInteger(power) && Math.Abs(power) is >= 1 and <= LargestWholePower
            ? Emit(new WholePowerKernel((int)power), value)
            : Emit(Operators.Power, value, exponent);
    }

    public Operand Emit(Kernel kernel, params ReadOnlySpan<Operand> operands)
    {
        bool isConstant = true;
        bool isColumn = false;
        foreach (Operand operand in operands)
        {
            isConstant &= operand.Bank == Bank.Constant;
            isColumn |= operand.IsColumn;
            scalars.Release(operand);
            columns.Release(operand);
        }

        Operand first = operands[0];
        Operand second = operands.Length > 1 ? operands[1] : first;
        Operand third = operands.Length > 2 ? operands[2] : first;
        if (isConstant)
        {
            return Fold(kernel, constants[first.Index], constants[second.Index], constants[third.Index]);
        }

        Operand result = (isColumn ? columns : scalars).Take();
        instructions.Add(new Instruction(kernel, result, first, second, third));
        return result;
    }

    public Formula Build(Operand result) => new()
    {
        Instructions = [.. instructions],
        Constants = [.. constants],
        ScalarRegisters = scalars.Count,
        ColumnRegisters = columns.Count,
        Result = result,
        Uses = uses,
    };

    private Operand Fold(Kernel kernel, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        Span<Vector<double>> result = [Vector<double>.Zero];
        kernel.Run(result, new Lanes([first]), new Lanes([second]), new Lanes([third]));
        return Constant(result[0][0]);
    }

    private sealed class RegisterPool(Bank bank)
    {
        private readonly Stack<Operand> free = new();

        public int Count { get; private set; }

        public Operand Take() => free.TryPop(out Operand register) ? register : new Operand(bank, Count++);

        public void Release(Operand operand)
        {
            if (operand.Bank == bank)
            {
                free.Push(operand);
            }
        }
    }
}
