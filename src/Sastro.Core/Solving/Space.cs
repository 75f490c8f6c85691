using Sastro.Core.Aims;

namespace Sastro.Core.Solving;

/// <summary>
/// Maps between the user's variables and the coordinates that searches work in. No search knows of logarithms, and
/// every point that comes back is on its grids.
/// </summary>
internal sealed class Space(IReadOnlyList<Variable> variables)
{
    /// <summary>The first step of a variable on a log scale that lacks a bound.</summary>
    private const double FirstFactor = 2;

    /// <summary>e to this power, and its inverse, are still normal doubles.</summary>
    private const double LargestLog = 708;
    private readonly Grid?[] grids = [.. variables.Select(variable => variable.IsDiscrete ? new Grid(variable) : null)];

    public IReadOnlyList<Variable> Coordinates { get; } = [.. variables.Select(CoordinateOf)];

    public static Variable CoordinateOf(Variable variable) => !variable.Log ? variable : new(
        variable.Name,
        Forward(variable.Start),
        variable.Min is { } min ? Forward(min) : null,
        variable.Max is { } max ? Forward(max) : null,
        (variable.Scale ?? (variable is { Min: not null, Max: not null } ? null : FirstFactor)) is { } factor
            ? Portable.Log(factor)
            : null);

    /// <summary>The plan as a search sees it.</summary>
    public SearchPlan Pull(SearchPlan plan) => plan with
    {
        Variables = Coordinates,
        Aim = plan.Aim with
        {
            Formula = plan.Aim.Formula.WithVariables(VariableOf),
            Constraints = [.. plan.Aim.Constraints.Select(constraint => constraint.WithVariables(VariableOf))],
        },
    };

    public double[] ToCoordinates(double[] point) => [.. point.Select((value, i) => variables[i].Log ? Forward(value) : value)];

    public double[] ToPoint(double[] coordinates) => [.. coordinates.Select((at, i) => ValueOf(i, at, 0))];

    /// <summary>The coordinate of the grid value that is nearest, or so many places from that.</summary>
    public double OnGrid(int index, double at, long places = 0) =>
        grids[index] is null ? at : variables[index].Log ? Forward(ValueOf(index, at, places)) : ValueOf(index, at, places);

    private double ValueOf(int index, double at, long places)
    {
        double value = variables[index].Log ? Back(at, index) : at;
        return grids[index]?.Nearest(value, places) ?? value;
    }

    /// <summary>It rises with the value on either side of zero.</summary>
    private static double Forward(double value) => Math.Sign(value) * Portable.Log(Math.Abs(value));

    /// <summary>The start and the bounds come back exactly, and rounding never passes a bound.</summary>
    private double Back(double at, int index)
    {
        (Variable variable, Variable coordinate) = (variables[index], Coordinates[index]);
        int sign = Math.Sign(variable.Start);
        double value = sign * Portable.Exp(Math.Clamp(sign * at, -LargestLog, LargestLog));
        return at == coordinate.Start ? variable.Start
            : at <= coordinate.Min || value < variable.Min ? variable.Min!.Value
            : at >= coordinate.Max || value > variable.Max ? variable.Max!.Value
            : value;
    }

    private int VariableOf(ExpressionBuilder builder, int index)
    {
        int at = builder.Variable(index);
        return !variables[index].Log ? at
            : variables[index].Start > 0 ? builder.Apply(Operation.Exp, at)
            : builder.Apply(Operation.Negate, builder.Apply(Operation.Exp, builder.Apply(Operation.Negate, at)));
    }
}
