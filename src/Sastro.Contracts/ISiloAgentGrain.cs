namespace Sastro.Contracts;

/// <summary>Speaks for the silo that its key names.</summary>
[Alias("silo-agent")]
internal interface ISiloAgentGrain : IGrainWithStringKey
{
    [Alias("describe")]
    Task<SiloReport> Describe();

    /// <summary>Reads a run file with this silo's catalog. Unless it is refused, the message is the outcome as JSON.</summary>
    [Alias("prepare"), ResponseTimeout(Submission.TimeToRead)]
    Task<Answer> Prepare(Submission submission);

    /// <summary>Tells the silo why a run has set it aside for a simulator, or with null that it is in use again.</summary>
    [Alias("complain")]
    Task Complain(string simulator, string? complaint);

    /// <summary>Ends a run's calls and simulators on this silo.</summary>
    [Alias("release")]
    Task Release(RunKey run);
}

/// <summary>What a silo offers, and how much of it is taken.</summary>
[GenerateSerializer, Immutable, Alias("silo-report")]
internal sealed record SiloReport(
    string Address, int Slots, int BusySlots, int QueuedBlocks, long Calls, bool Draining, string[] Simulators)
{
    /// <summary>Its process and machine, in words.</summary>
    [Id(0)]
    public string? Process { get; init; }

    /// <summary>By simulator, where the catalog gives one.</summary>
    [Id(1)]
    public Dictionary<string, string>? Versions { get; init; }

    /// <summary>The simulators whose values may differ from those of other silos.</summary>
    [Id(2)]
    public string[]? Uncompared { get; init; }

    /// <summary>By simulator, why a run has set the silo aside.</summary>
    [Id(3)]
    public Dictionary<string, string>? Complaints { get; init; }
}
