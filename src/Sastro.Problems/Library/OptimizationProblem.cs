namespace Sastro;

/// <summary>
/// A problem for <see cref="Optimizer"/>. Each member has the meaning, default and limits of its run-file key.
/// </summary>
public sealed class OptimizationProblem
{
    /// <summary>A label for the result.</summary>
    public string? Name { get; init; }

    /// <summary>Whether to minimize, which is the default, or maximize the simulator's expected value.</summary>
    public Goal Goal { get; init; }

    /// <summary>What the solver chooses. There must be at least one.</summary>
    public IList<DecisionVariable> Variables { get; init; } = [];

    /// <summary>Random inputs, which the solver draws and stratifies. A simulator that uses only its seed needs none.</summary>
    public IList<Input> Inputs { get; init; } = [];

    /// <summary>The cap on all calls; 10,000 if null.</summary>
    public long? Budget { get; init; }

    /// <summary>The part of the budget that is kept for the final estimate; about 5% if null.</summary>
    public long? Validation { get; init; }

    /// <summary>The seed of all draws; 1 if null.</summary>
    public long? Seed { get; init; }

    /// <summary>The name of a solver preset; the default one if null.</summary>
    public string? Solver { get; init; }
}

/// <summary>A number that the solver chooses.</summary>
/// <param name="Name">What the simulator and the result call it.</param>
/// <param name="Start">Where the search starts.</param>
/// <param name="Min">Its lower bound, if it has one.</param>
/// <param name="Max">Its upper bound, if it has one. Equal bounds hold it fixed.</param>
/// <param name="Scale">The size of a sensible first step; derived from the rest if null.</param>
public sealed record DecisionVariable(string Name, double Start, double? Min = null, double? Max = null, double? Scale = null);
