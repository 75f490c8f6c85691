using Sastro.Modeling.Formulas;

namespace Sastro.Modeling.Inputs;

/// <summary>A variable, an input or a derived value, and where a <see cref="Workspace"/> keeps it.</summary>
internal record Quantity(string Name, Operand Place)
{
    /// <summary>The quantities that this one is computed from.</summary>
    public virtual IEnumerable<Operand> Uses => [];
}

internal sealed record DerivedValue(string Name, Operand Place, Formula Formula, string Text) : Quantity(Name, Place)
{
    public override IEnumerable<Operand> Uses => Formula.Uses;
}
