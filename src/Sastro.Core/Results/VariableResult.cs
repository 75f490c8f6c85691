namespace Sastro;

/// <summary>What the search's last models say of one variable.</summary>
public sealed record VariableResult
{
    /// <summary>
    /// The lower end of a range that holds both the solution and, about 95 times in 100, the true optimum. Null where that
    /// cannot be known: the variable is discrete, or the models show no clear optimum along it.
    /// </summary>
    public double? Low { get; init; }

    /// <summary>The upper end of that range.</summary>
    public double? High { get; init; }

    /// <summary>
    /// How much worse the aim gets when this variable alone moves by one scale in the worse direction, or as far as its bounds
    /// allow. Constraints are not looked at. Null without a model.
    /// </summary>
    public double? Effect { get; init; }

    /// <summary>Whether the solution lies on this variable's <c>min</c> or <c>max</c>.</summary>
    public bool AtBound { get; init; }

    /// <summary>
    /// False if a step of one scale changes next to nothing, in the aim and in every constraint. Null without a model.
    /// </summary>
    public bool? Matters { get; init; }

    /// <summary>The variables that can make up for a change of this one, so that only a mix of them is well known.</summary>
    public IReadOnlyList<string> TradesWith { get; init => field = value ?? []; } = [];

    /// <summary>The modelled aim along this variable, with the others at the solution. Empty without a model.</summary>
    public IReadOnlyList<SlicePoint> Slice { get; init => field = value ?? []; } = [];
}

/// <summary>One point of a slice through the solution.</summary>
/// <param name="At">The variable's value.</param>
/// <param name="Loss">How much worse the aim is there than at the solution. Below 0 is better.</param>
public sealed record SlicePoint(double At, double Loss);
