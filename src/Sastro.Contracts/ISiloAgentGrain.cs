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

    /// <summary>Ends a run's calls and simulators on this silo.</summary>
    [Alias("release")]
    Task Release(RunKey run);
}

/// <summary>What a silo offers, and how much of it is taken.</summary>
[GenerateSerializer, Immutable, Alias("silo-report")]
internal sealed record SiloReport(
    string Address, int Slots, int BusySlots, int QueuedBlocks, long Calls, bool Draining, string[] Simulators);
