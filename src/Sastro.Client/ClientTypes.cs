namespace Sastro;

/// <summary>What a submission puts in place of the run file's values.</summary>
public sealed record SubmitOptions
{
    /// <summary>Names the run. The same id and file again start nothing new. By default a fresh id is made.</summary>
    public string? Id { get; init; }

    /// <summary>The seed of all draws.</summary>
    public long? Seed { get; init; }

    /// <summary>The cap on simulator calls.</summary>
    public long? Budget { get; init; }

    /// <summary>The solver's preset.</summary>
    public string? Solver { get; init; }

    /// <summary>The entry of the silos' catalog to use as the simulator.</summary>
    public string? Simulator { get; init; }

    /// <summary>The id of a run in the same store, at whose solution this one starts. Variables are matched by name.</summary>
    public string? From { get; init; }

    /// <summary>The run ends by then, final estimate included. Its result is then not repeatable.</summary>
    public TimeSpan? MaxTime { get; init; }

    /// <summary>The slots that each round is planned to fill.</summary>
    public int? Parallel { get; init; }

    /// <summary>True for a global search, and false for a local one.</summary>
    public bool? IsGlobal { get; init; }
}

/// <summary>A live silo and its load.</summary>
public sealed record SiloInfo
{
    /// <summary>Its name in the cluster.</summary>
    public required string Address { get; init; }

    /// <summary>The machine that it runs on.</summary>
    public required string Machine { get; init; }

    /// <summary>Its process there.</summary>
    public required int ProcessId { get; init; }

    /// <summary>The simulator calls that it makes at once.</summary>
    public required int Slots { get; init; }

    /// <summary>The slots in use.</summary>
    public required int BusySlots { get; init; }

    /// <summary>The blocks that wait there for a slot.</summary>
    public required int QueuedBlocks { get; init; }

    /// <summary>The calls that it has made since it started.</summary>
    public required long Calls { get; init; }

    /// <summary>It finishes its calls and takes no new ones.</summary>
    public required bool Draining { get; init; }

    /// <summary>The names in its catalog.</summary>
    public required IReadOnlyList<string> Simulators { get; init; }

    /// <summary>The simulators for which a run has set it aside, each with the reason.</summary>
    public IReadOnlyDictionary<string, string> SetAside { get; init; } = new Dictionary<string, string>();
}

/// <summary>How the copy of a run differs from its original.</summary>
public sealed record CopyOptions
{
    /// <summary>The copy's id, in place of the original's.</summary>
    public string? Id { get; init; }

    /// <summary>The catalog entry that goes on in place of the run's own simulator. It must be the same program.</summary>
    public string? Simulator { get; init; }
}
