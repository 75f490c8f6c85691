using System.Text.Json;
using System.Text.Json.Serialization;
using Sastro.Core;
using Sastro.Core.Solving;

namespace Sastro.Reports.Studies;

/// <summary>Problems × solvers × seeds, with their statistics. Its JSON form is a promise to scripts.</summary>
internal sealed record Study
{
    public required IReadOnlyList<string> Solvers { get; init; }

    public required int Repeats { get; init; }

    /// <summary>The calls of all runs.</summary>
    public long Calls => Runs.Sum(run => run.Calls);

    /// <summary>The calls behind the scores, which no budget pays for.</summary>
    public long ScoringCalls => Problems.Sum(problem => problem.ScoringCalls);

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<StudyProblem> Problems { get; init; }

    public required IReadOnlyList<Profile> Profiles { get; init; }

    public required IReadOnlyList<StudyRun> Runs { get; init; }

    public string ToJson() => JsonSerializer.Serialize(this, StudyJson.Default.Study);
}

internal sealed record StudyProblem
{
    /// <summary>No other problem of the study has it.</summary>
    public required string Name { get; init; }

    /// <summary><c>minimize</c> or <c>maximize</c>.</summary>
    public required string Goal { get; init; }

    public required long Budget { get; init; }

    /// <summary>The calls allowed for one score; null where scores are exact.</summary>
    public long? ScoreSamples { get; init; }

    public long ScoringCalls { get; init; }

    /// <summary>The median standard error of a final score.</summary>
    public double? ScoreError { get; init; }

    public double? StartValue { get; init; }

    public IReadOnlyList<string> Constraints { get; init; } = [];

    [JsonIgnore]
    public IReadOnlyList<Variable> Variables { get; init; } = [];

    /// <summary>
    /// The worst score of an allowed point. It stands in for the score of a point that is not allowed, which may be far better.
    /// </summary>
    [JsonIgnore]
    public double? Worst { get; init; }

    /// <summary>
    /// What progress is measured against: the start's score, or <see cref="Worst"/> if the start is not allowed.
    /// </summary>
    [JsonIgnore]
    public double? Baseline => StartIsRefused ? Worst : StartValue;

    [JsonIgnore]
    public bool StartIsRefused { get; init; }

    /// <summary>The best value that the problem has, if that is known.</summary>
    public double? Optimum { get; init; }

    /// <summary>What gaps are measured from: the optimum, else the best score of an allowed point in the study.</summary>
    public double? Best { get; init; }

    public IReadOnlyList<SolverSummary> Results { get; init; } = [];

    [JsonIgnore]
    public bool IsMaximized => Goal == Words.Of(Sastro.Goal.Maximize);

    /// <summary>How much worse than <see cref="Best"/> a value is. Rounding cannot make it negative.</summary>
    public double GapOf(double value) => Math.Clamp(IsMaximized ? Best!.Value - value : value - Best!.Value, 0, double.MaxValue);
}

/// <summary>An incumbent's score, the calls after which the run held it, and whether it is allowed.</summary>
internal readonly record struct Score(long Calls, double Value, bool Feasible = true);

internal sealed record StudyRun
{
    public required string Problem { get; init; }

    public required string Solver { get; init; }

    public required long Seed { get; init; }

    public required string Id { get; init; }

    public required string Status { get; init; }

    /// <summary>Why it has no <see cref="Value"/>.</summary>
    public string? Message { get; init; }

    public required IReadOnlyDictionary<string, double> Solution { get; init; }

    public required long Calls { get; init; }

    /// <summary>The solution's score. Null if the run did not complete, or its solution is not allowed or has no score.</summary>
    public double? Value { get; init; }

    /// <summary>
    /// False if the run found no feasible point, or the scoring draws refute its answer. Null if it has no answer.
    /// </summary>
    public bool? Feasible { get; init; }

    public double? Gap { get; init; }

    /// <summary>In order, from the start at 0 calls.</summary>
    public required IReadOnlyList<Score> Progress { get; init; }
}

/// <summary>A statistic and its 95% interval, whose ends are null where the runs cannot give them.</summary>
internal sealed record Statistic(double Value, double? Low, double? High);

/// <summary>The mean score after so many calls, and its 80% band.</summary>
internal readonly record struct CurvePoint(long Calls, double Mean, double Low, double High);

/// <summary>
/// One solver on one problem. Runs that failed, and those whose answer is not allowed, are left out of the mean and the curve,
/// and rank last in the median.
/// </summary>
internal sealed record SolverSummary(
    string Solver, int Failed, int Infeasible, Statistic? MeanValue, Statistic? MedianGap, Agreement? Agreement,
    IReadOnlyList<CurvePoint> Curve);

/// <summary>A solvability profile: the share of runs that are solved at each hundredth of the budget, from none to all.</summary>
internal sealed record Profile(double Tolerance, string Solver, IReadOnlyList<double> Solved);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    WriteIndented = true,
    NewLine = "\n",
    Converters = [typeof(ExactDoubleConverter)])]
[JsonSerializable(typeof(Study))]
internal sealed partial class StudyJson : JsonSerializerContext;
