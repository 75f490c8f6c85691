namespace Sastro.Contracts;

/// <summary>The cluster's one list of unfinished runs: it admits them, and wakes them after a crash.</summary>
[Alias("run-queue")]
internal interface IRunQueueGrain : IGrainWithIntegerKey
{
    [Alias("admit")]
    Task<Answer> Admit(string id);

    [Alias("wake-all")]
    Task WakeAll();
}
