namespace Sastro;

/// <summary>Where a run stands.</summary>
public enum RunStatus
{
    /// <summary>Accepted, and waiting for its first slot.</summary>
    Queued,

    /// <summary>Being worked on.</summary>
    Running,

    /// <summary>Its process or its cluster ended first. Its state is saved.</summary>
    Interrupted,

    /// <summary>Ended with a solution.</summary>
    Completed,

    /// <summary>Could not go on; the message says why.</summary>
    Failed,

    /// <summary>Stopped on request. Its state is saved.</summary>
    Cancelled,
}

/// <summary>Why the search ended.</summary>
public enum StopReason
{
    /// <summary>The budget cannot pay for another iteration.</summary>
    Budget,

    /// <summary>The radius fell under its least value.</summary>
    Converged,

    /// <summary>The objective was the same at every point tried.</summary>
    Flat,

    /// <summary>The run reached its limit of iterations.</summary>
    Iterations,

    /// <summary>The objective improves without end.</summary>
    Unbounded,

    /// <summary>Every variable is held fixed.</summary>
    Fixed,

    /// <summary>The simulator failed where the run cannot do without it.</summary>
    Failed,

    /// <summary>The run reached its limit of time.</summary>
    Time,
}

/// <summary>The aim's value at one point, from draws that played no part in the search.</summary>
/// <param name="Mean">The estimate.</param>
/// <param name="Low">The lower end of its 95% interval.</param>
/// <param name="High">The upper end of its 95% interval.</param>
/// <param name="Calls">The calls behind it.</param>
/// <param name="StandardError">The estimate's standard error.</param>
public sealed record Estimate(double Mean, double Low, double High, long Calls, double StandardError);

/// <summary>An estimate from fresh draws, with its 95% interval.</summary>
/// <param name="Mean">The estimate.</param>
/// <param name="Low">The lower end of its interval.</param>
/// <param name="High">The upper end of its interval.</param>
public sealed record Interval(double Mean, double Low, double High);

/// <summary>One entry of a calibration: what was observed, and what the simulator gives at the solution.</summary>
/// <param name="Output">The output's name.</param>
/// <param name="Observed">One number, or one for each place of a list. Null where none was given.</param>
/// <param name="Simulated">The mean for each observed number. Null where there is none, or no final estimate.</param>
public sealed record FitComparison(string Output, IReadOnlyList<double?> Observed, IReadOnlyList<Interval?> Simulated);

/// <summary>What the solver was made of.</summary>
/// <param name="Preset">The preset's name.</param>
/// <param name="Strata">The sampler.</param>
/// <param name="Regime">The schedule of the sampling rule.</param>
/// <param name="Model">The form of the local model.</param>
public sealed record SolverChoice(string Preset, string Strata, string Regime, string Model);

/// <summary>One finished iteration.</summary>
public sealed record HistoryEntry
{
    /// <summary>Its number, from 1.</summary>
    public required int Iteration { get; init; }

    /// <summary>All calls made up to its end.</summary>
    public required long Calls { get; init; }

    /// <summary>The best point at its end.</summary>
    public required IReadOnlyDictionary<string, double> Solution { get; init; }

    /// <summary>The search's own estimate there. It is optimistic, since the point was chosen for it.</summary>
    public required double Value { get; init; }

    /// <summary>The trust region's radius, times the geometric mean of the variables' scales.</summary>
    public required double Radius { get; init; }

    /// <summary>The draws behind <see cref="Value"/>.</summary>
    public required long SampleSize { get; init; }

    /// <summary>Whether the iteration moved.</summary>
    public required bool Accepted { get; init; }

    /// <summary>The standard error of <see cref="Value"/>.</summary>
    public required double StandardError { get; init; }

    /// <summary>The standard error that as many plain draws would have had.</summary>
    public required double PlainStandardError { get; init; }
}

/// <summary>A run's result, or its state so far.</summary>
public sealed record RunResult
{
    /// <summary>The run's id.</summary>
    public required string Id { get; init; }

    /// <summary>The problem's name.</summary>
    public required string Name { get; init; }

    /// <summary>Where the run stands.</summary>
    public required RunStatus Status { get; init; }

    /// <summary>Why the search ended; null while it has not.</summary>
    public StopReason? StopReason { get; init; }

    /// <summary>The reason in words, or what the run is waiting for.</summary>
    public string? Message { get; init; }

    /// <summary>Whether a low or a high objective was sought.</summary>
    public required Goal Goal { get; init; }

    /// <summary>The best point found, by variable name.</summary>
    public required IReadOnlyDictionary<string, double> Solution { get; init; }

    /// <summary>The names of the variables that keep to a grid. Their values are exact, and should not be rounded.</summary>
    public IReadOnlyList<string> Discrete { get; init => field = value ?? []; } = [];

    /// <summary>The final estimate at the solution; null until it is made, or with no validation calls.</summary>
    public Estimate? Estimate { get; init; }

    /// <summary>What was made best, as the problem states it. Null for the mean of an <c>objective</c>.</summary>
    public string? Aim { get; init; }

    /// <summary>
    /// How much better the solution is than the start, on fresh draws that both share; above 0 is better. Null until it is
    /// measured, or with no validation calls.
    /// </summary>
    public Interval? Gain { get; init; }

    /// <summary>The mean of each output at the solution, by name. Null while <see cref="Estimate"/> is.</summary>
    public IReadOnlyDictionary<string, OutputEstimate>? Outputs { get; init; }

    /// <summary>Each statistic of <see cref="Aim"/> at the solution, by its text. Null while <see cref="Estimate"/> is.</summary>
    public IReadOnlyDictionary<string, Interval>? Statistics { get; init; }

    /// <summary>Observed against simulated, for each entry of a calibration. Null for any other aim.</summary>
    public IReadOnlyList<FitComparison>? Fit { get; init; }

    /// <summary>How each constraint stands at the solution, in the problem's order.</summary>
    public IReadOnlyList<ConstraintResult> Constraints { get; init => field = value ?? []; } = [];

    /// <summary>
    /// False if no point was found that meets the constraints. The solution is then only the nearest, and the first warning says
    /// which fail. Null until the constraints on statistics have been measured.
    /// </summary>
    public bool? Feasible { get; init; }

    /// <summary>
    /// By name: how well each variable is known, and how much it matters. Null until the search has ended.
    /// </summary>
    public IReadOnlyDictionary<string, VariableResult>? Variables { get; init; }

    /// <summary>Whether more calls are likely to gain little. Null until the search has ended.</summary>
    public bool? Settled { get; init; }

    /// <summary>What to do next, the most useful first. Each is a shell command, with its reason in a comment after it.</summary>
    public IReadOnlyList<string> Advice { get; init => field = value ?? []; } = [];

    /// <summary>With a global search: the other optima that it compared, the best first. Otherwise null.</summary>
    public IReadOnlyList<Alternative>? Alternatives { get; init; }

    /// <summary>
    /// With a global search that found more than one optimum: about how likely it is that a better one was missed, from 0 to 1.
    /// </summary>
    public double? MissedChance { get; init; }

    /// <summary>How many times the run had to wait for calls before it could choose more.</summary>
    public long Rounds { get; init; }

    /// <summary>The search's latest estimate; see <see cref="HistoryEntry.Value"/>.</summary>
    public double? Value { get; init; }

    /// <summary>The latest iteration's radius.</summary>
    public double? Radius { get; init; }

    /// <summary>The latest iteration's sample size.</summary>
    public long? SampleSize { get; init; }

    /// <summary>Every call charged to the budget: pilot, search, retries and validation.</summary>
    public required long Calls { get; init; }

    /// <summary>Those of <see cref="Calls"/> that gave no value.</summary>
    public required long FailedCalls { get; init; }

    /// <summary>Calls handed out again after a crash or for a slow silo. They are not charged to the budget.</summary>
    public long RepeatedCalls { get; init; }

    /// <summary>The cap on <see cref="Calls"/>.</summary>
    public required long Budget { get; init; }

    /// <summary>The finished iterations.</summary>
    public required int Iterations { get; init; }

    /// <summary>The seed of all draws.</summary>
    public required long Seed { get; init; }

    /// <summary>What the solver was made of.</summary>
    public required SolverChoice Solver { get; init; }

    /// <summary>When the run was started or submitted.</summary>
    public DateTimeOffset? CreatedAt { get; init; }

    /// <summary>The seconds that it has been worked on.</summary>
    public double Seconds { get; init; }

    /// <summary>
    /// The time of its calls over the time of the slots that could have made them, from 0 to 1. It depends on timing. Null
    /// before the first call, for a run of release 0.1.0, and for one that was solved without a silo.
    /// </summary>
    public double? Busy { get; init; }

    /// <summary>Things to know before trusting the result.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The last lines that the simulator logged.</summary>
    public string? SimulatorLog { get; init; }

    /// <summary>One entry an iteration. Empty in a status or a listing.</summary>
    public required IReadOnlyList<HistoryEntry> History { get; init; }
}
