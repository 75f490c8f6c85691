using System.Text.Json.Serialization;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Storage.Calls;
using Sastro.Storage.Liveness;

namespace Sastro.Storage.Runs;

/// <summary>
/// Older iterations. A page never changes, and names the one before it, so a checkpoint need only name the last.
/// </summary>
internal sealed record HistoryPage(string? Previous, IterationRecord[] Iterations);

/// <summary>A run's checkpoint: all that is needed to read it or to go on with it. Its size does not grow with the run.</summary>
internal sealed record RunRecord
{
    public required string Id { get; init; }

    public required string Incarnation { get; init; }

    public required string Name { get; init; }

    /// <summary>The run file as its user named it, for advice. Null if it came from a pipe or a program.</summary>
    public string? File { get; init; }

    public required RunStatus Status { get; init; }

    /// <summary>What the run waits for, or why it failed outside the solver.</summary>
    public string? Message { get; init; }

    /// <summary>The catalog entry that a silo needs to work for this run.</summary>
    public string? Simulator { get; init; }

    /// <summary>A hash of each of the simulator's files when the run last began. Release 0.1.0 kept none.</summary>
    public Dictionary<string, string>? Fingerprint { get; init; }

    /// <summary>The process whose embedded silo drives the run; null for a run of the store's cluster.</summary>
    public Claimant? Owner { get; init; }

    /// <summary>Who wrote this. A writer whose reply was lost finds its own name here.</summary>
    public required string Writer { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public required DateTimeOffset SavedAt { get; init; }

    public double Seconds { get; init; }

    public long RepeatedCalls { get; init; }

    /// <summary>Release 0.1.0 kept none.</summary>
    public SlotTime? SlotTime { get; init; }

    /// <summary>With every default filled in, so that a later release's defaults do not change a stored run.</summary>
    public required SearchPlan Plan { get; init; }

    public required SolverState State { get; init; }

    public RoundProgress? Round { get; init; }

    public required BlockInFlight[] InFlight { get; init; }

    public string? LastHistoryPage { get; init; }

    public required IterationRecord[] RecentHistory { get; init; }

    /// <summary>The run file's warnings.</summary>
    public required string[] Warnings { get; init; }

    public string? SimulatorLog { get; init; }

    /// <summary>Null if the run keeps no record of calls.</summary>
    public CallRecord? Calls { get; init; }

    /// <summary>The silo of the cluster that drives the run. Null once it has let go of it.</summary>
    public string? Driver { get; init; }

    public SiloTrust? Trust { get; init; }

    /// <summary>The silos and calls that the run has had to do without.</summary>
    public string[]? SiloWarnings { get; init; }

    /// <summary>How often the run went back to before a silo's values. Its history pages then hold iterations twice.</summary>
    public int? Rewinds { get; init; }

    [JsonIgnore]
    public RunKey Key => new(Id, Incarnation);

    [JsonIgnore]
    public bool IsActive => Status is RunStatus.Queued or RunStatus.Running;

    public RunResult ToResult(IEnumerable<IterationRecord> history)
    {
        RunResult result = ResultBuilder.Build(Id, Name, new(Plan), State, Round, history, Warnings);
        result = result with
        {
            Status = Status,
            StopReason = result.StopReason ?? (Status == RunStatus.Failed ? StopReason.Failed : null),
            Message = result.Message ?? Message,
            RepeatedCalls = RepeatedCalls,
            CreatedAt = CreatedAt,
            Seconds = Seconds,
            Busy = SlotTime?.Busy(),
            SimulatorLog = SimulatorLog,
            Warnings = [.. result.Warnings, .. SiloWarnings ?? [], .. Calls?.Warning is { } full ? [full] : (string[])[]],
        };
        return result with { Advice = Advice.For(result, Plan, File, Simulator, isOnCluster: Owner is null) };
    }
}

/// <summary>A checkpoint, and the version that its next writer must name.</summary>
internal sealed record StoredRun(RunRecord Record, string Version);
