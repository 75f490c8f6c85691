using System.Text.Json.Serialization;
using Sastro.Core.Aims;

namespace Sastro.Core.Solving;

/// <summary>
/// A decision variable in the user's units. Equal bounds hold it fixed; a null scale is derived from the rest.
/// </summary>
internal sealed record Variable(string Name, double Start, double? Min = null, double? Max = null, double? Scale = null)
{
    /// <summary>It is searched by ratios, so it keeps its sign, and its scale is a factor.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Log { get; init; }

    /// <summary>It takes only the start plus whole multiples of this. An integer has the step 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double? Step { get; init; }

    /// <summary>It takes only these, which rise. Its bounds are the first and the last.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double[]? Values { get; init; }

    [JsonIgnore]
    public bool IsDiscrete => Step is not null || Values is not null;

    [JsonIgnore]
    public bool IsFixed => Min is not null && Min == Max;
}

internal enum SearchKind
{
    /// <summary>The optimum that is nearest to the start.</summary>
    Local,

    /// <summary>The best of several optima within the bounds.</summary>
    Global,
}

/// <summary>All that the solver knows of a problem. It never sees the simulator, the slots or the problem's name.</summary>
internal sealed record SearchPlan
{
    public required Goal Goal { get; init; }

    public required IReadOnlyList<Variable> Variables { get; init; }

    public Aim Aim { get; init; } = Aim.MeanValue;

    /// <summary>The outputs that are estimated at the solution. The short form lists none, since its one is the aim.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>
    /// q: the uniforms that one call uses. Zero when all randomness is inside the simulator, or there is none.
    /// </summary>
    public required int NoiseDimensions { get; init; }

    /// <summary>The regime that the declared inputs support; <see cref="SolverSettings.Regime"/> overrides it.</summary>
    public required Regime InputRegime { get; init; }

    /// <summary>
    /// The rows of a data set that is F's only randomness, so that this many calls give the exact mean. Otherwise zero.
    /// </summary>
    public long CensusRows { get; init; }

    public required SolverSettings Settings { get; init; }

    /// <summary>The cap on all calls: pilot, search, retries and validation.</summary>
    public required long Budget { get; init; }

    /// <summary>The part of the budget kept for the final estimate: 0, or at least 2.</summary>
    public required long Validation { get; init; }

    /// <summary>The limit on the run's time. It makes the result depend on the clock.</summary>
    public double? MaxSeconds { get; init; }

    /// <summary>The slots that each round is planned to fill. The slots that there are play no part in the result.</summary>
    public int? Parallel { get; init; }

    public SearchKind Search { get; init; }

    public required long Seed { get; init; }

    /// <summary>How often a failed draw is tried again. Zero where a failure would only repeat, as in a formula.</summary>
    public int Retries { get; init; }

    /// <summary>The share of a sample's draws that may keep failing and be left out.</summary>
    public double MaxFailedShare { get; init; }

    /// <summary>No search: the whole budget estimates the objective at the start values.</summary>
    public bool EstimateOnly { get; init; }

    /// <summary>The factor that makes lower values better.</summary>
    public double Sign() => Goal == Goal.Maximize ? -1 : 1;

    /// <summary>Whether it is beyond the paper's presets.</summary>
    public bool NeedsAuto() => !Aim.IsOneMean || Aim.Constraints.Length > 0 || Variables.Any(variable => variable.IsDiscrete);

    /// <summary>A simulator that is declared to have no noise is a census of one row: one call is exact.</summary>
    public bool IsDeterministic() => NoiseDimensions == 0 && CensusRows == 1;

    /// <summary>How many of so many draws may be left out.</summary>
    public long MayDrop(long draws) => (long)((MaxFailedShare * draws) + 1e-9);

    /// <summary>The calls that fit beside so many, in the last wave of slots that they take.</summary>
    public long Idle(long calls) => Parallel is { } slots ? (slots - (calls % slots)) % slots : 0;

    public double[] Start() => [.. Variables.Select(variable => variable.Start)];

    /// <summary>Whether a sample of this size is better taken as a census.</summary>
    public bool AffordsCensus(long calls) => CensusRows > 0 && calls >= CensusRows;
}
