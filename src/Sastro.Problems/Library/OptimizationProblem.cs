using Sastro.Problems.Library;

namespace Sastro;

/// <summary>
/// A problem for <see cref="Optimizer"/>. Each member has the meaning, default and limits of its run-file key.
/// </summary>
public sealed class OptimizationProblem
{
    /// <summary>A label for the result.</summary>
    public string? Name { get; init; }

    /// <summary>Whether to minimize, which is the default, or maximize the mean of a simulator's one value.</summary>
    public Goal Goal { get; init; }

    /// <summary>What the solver chooses. There must be at least one.</summary>
    public IList<DecisionVariable> Variables { get; init; } = [];

    /// <summary>Random inputs, which the solver draws and stratifies. A simulator that uses only its seed needs none.</summary>
    public IList<Input> Inputs { get; init; } = [];

    /// <summary>Joins the <see cref="Inputs"/> by a Gaussian copula: a correlation matrix with a row for each.</summary>
    public IList<double[]>? Correlation { get; init; }

    /// <summary>A CSV file, of which each call draws one row.</summary>
    public DataSource? Data { get; init; }

    /// <summary>Named intermediate values: a formula for each name, in order.</summary>
    public OrderedDictionary<string, string> Derived { get; init; } = [];

    /// <summary>A simulator that is not a delegate, or the options of one that is.</summary>
    public SimulatorSource? Simulator { get; init; }

    /// <summary>The names of the simulator's outputs. With none, it gives the one number <c>value</c>.</summary>
    public IList<OutputName> Outputs { get; init; } = [];

    /// <summary>A formula of variables and statistics to make least, such as <c>mean(cost) + cvar(cost, 0.95)</c>.</summary>
    public string? Minimize { get; init; }

    /// <summary>A formula of variables and statistics to make greatest.</summary>
    public string? Maximize { get; init; }

    /// <summary>Calibrates, in place of <see cref="Minimize"/>: makes these outputs' means match what was observed.</summary>
    public IList<FitEntry> Fit { get; init; } = [];

    /// <summary>
    /// Limits such as <c>a + b &lt;= 10</c>, which holds in every call, or <c>prob(late &gt; 30) &lt;= 0.05</c>, which the
    /// answer meets with the <see cref="Confidence"/>.
    /// </summary>
    public IList<string> Constraints { get; init; } = [];

    /// <summary>The probability with which the answer truly meets the constraints on statistics; 0.9 if null.</summary>
    public double? Confidence { get; init; }

    /// <summary>False turns off the record of calls of a run that is submitted to a cluster.</summary>
    public bool? Record { get; init; }

    /// <summary>The cap on all calls; if null, 10,000, or none with a <see cref="MaxTime"/>.</summary>
    public long? Budget { get; init; }

    /// <summary>The run ends by then, final estimate included. Its result is then not repeatable.</summary>
    public TimeSpan? MaxTime { get; init; }

    /// <summary>Plans rounds that fill so many slots. The result depends on this, and not on the slots that there are.</summary>
    public int? Parallel { get; init; }

    /// <summary>
    /// Looks for the best of several optima, as <c>"search": "global"</c> does. Every variable needs both bounds.
    /// </summary>
    public bool IsGlobal { get; init; }

    /// <summary>The part of the budget that is kept for the final estimate; about 5% if null.</summary>
    public long? Validation { get; init; }

    /// <summary>The seed of all draws; 1 if null.</summary>
    public long? Seed { get; init; }

    /// <summary>The name of a solver preset; the default one if null.</summary>
    public string? Solver { get; init; }

    /// <summary>Constants that replace the preset's, by their run-file keys: numbers, words and true or false.</summary>
    public IDictionary<string, object> SolverConstants { get; init; } = new Dictionary<string, object>();

    /// <summary>This problem as a run file, to save or to submit. Its paths are relative to wherever the file is put.</summary>
    public string ToJson() => ProblemText.Write(this, hasDelegate: false);
}

/// <summary>A number that the solver chooses.</summary>
/// <param name="Name">What the simulator and the result call it.</param>
/// <param name="Start">Where the search starts.</param>
/// <param name="Min">Its lower bound, if it has one.</param>
/// <param name="Max">Its upper bound, if it has one. Equal bounds hold it fixed.</param>
/// <param name="Scale">The size of a sensible first step; derived from the rest if null.</param>
public sealed record DecisionVariable(string Name, double Start, double? Min = null, double? Max = null, double? Scale = null)
{
    /// <summary>Whether it is searched by ratios. It then keeps its sign, and its scale is a factor.</summary>
    public bool Log { get; init; }

    /// <summary>Whether it takes whole numbers only.</summary>
    public bool IsInteger { get; init; }

    /// <summary>It takes only <see cref="Min"/>, or without one <see cref="Start"/>, plus whole multiples of this.</summary>
    public double? Step { get; init; }

    /// <summary>The only numbers that it takes, in place of a <see cref="Step"/>.</summary>
    public IReadOnlyList<double>? Values { get; init; }

    internal bool StartsInMiddle { get; private init; }

    /// <summary>
    /// A variable that starts in the middle of its bounds, which with <see cref="Log"/> is their geometric mean.
    /// </summary>
    public static DecisionVariable Between(string name, double min, double max) =>
        new(name, double.NaN, min, max) { StartsInMiddle = true };

    /// <summary>A variable that takes only these values, and starts at the middle one.</summary>
    public static DecisionVariable Among(string name, params double[] values) =>
        new(name, double.NaN) { Values = values, StartsInMiddle = true };
}

/// <summary>An output of the simulator. A string converts to one.</summary>
/// <param name="Name">What the simulator and formulas call it.</param>
/// <param name="Length">The length of its list. If null, the first call shows whether it is a list, and how long.</param>
public sealed record OutputName(string Name, int? Length = null)
{
    /// <summary>An output of that name.</summary>
    public static implicit operator OutputName(string name) => new(name);
}
