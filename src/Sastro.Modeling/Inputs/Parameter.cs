using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Modeling.Inputs;

/// <summary>One number of a distribution: a constant, or a formula and the place for its result.</summary>
internal sealed record Parameter(string Shown, double? Constant, Formula? Formula = null, Operand Place = default)
{
    public static Parameter Of(double value) => new(UserText.Number(value), value);

    public double Value(Workspace workspace, int draw) => Constant ?? workspace.Value(Place, draw);
}
