using Sastro.Core.Aims;
using Sastro.Modeling.Inputs;

namespace Sastro.Modeling.Formulas;

/// <summary>
/// Rewrites formulas over variables and statistics as an <see cref="Expression"/>, with derived values written in.
/// </summary>
internal sealed class ExpressionWriter
{
    private readonly ExpressionBuilder builder = new();
    private readonly Dictionary<Operand, int> named = [];

    private ExpressionWriter()
    {
    }

    /// <param name="formula">Nothing in it differs from draw to draw.</param>
    /// <param name="model">Its names.</param>
    public static Expression Write(Formula formula, InputModel model)
    {
        ExpressionWriter writer = new();
        HashSet<Operand> needed = model.SourcesOf(formula.Uses);
        foreach ((int index, Quantity variable) in model.Variables.Index().Where(each => needed.Contains(each.Item.Place)))
        {
            writer.named[variable.Place] = writer.builder.Variable(index);
        }

        foreach (DerivedValue derived in model.Derived.Where(each => needed.Contains(each.Place)))
        {
            writer.named[derived.Place] = writer.Include(derived.Formula);
        }

        return writer.builder.Build(writer.Include(formula));
    }

    private int Include(Formula formula)
    {
        Dictionary<Operand, int> registers = [];
        foreach (Instruction step in formula.Instructions)
        {
            int second = step.Kernel is WholePowerKernel power ? builder.Constant(power.Exponent) : TermOf(step.Second);
            registers[step.Result] = builder.Apply(step.Kernel.Operation, TermOf(step.First), second, TermOf(step.Third));
        }

        return TermOf(formula.Result);

        int TermOf(Operand operand) => operand.Bank switch
        {
            Bank.Constant => builder.Constant(formula.Constants[operand.Index][0]),
            Bank.Statistic => builder.Statistic(operand.Index),
            Bank.NamedScalar => named[operand],
            _ => registers[operand],
        };
    }
}
