using Sastro.Problems;

namespace Sastro.Grains;

/// <summary>What the grains of one silo need to know of it.</summary>
internal sealed record SiloSettings
{
    public const int MostSlots = 4096;
    public const int DefaultMostRuns = 1000;

    /// <summary>Simulator calls at once.</summary>
    public required int Slots { get; init; }

    /// <summary>It serves the user who started it, so it runs whatever a run file names, and owns its runs.</summary>
    public required bool IsEmbedded { get; init; }

    public SimulatorCatalog Catalog { get; init; } = SimulatorCatalog.Empty;

    /// <summary>Where the folders of all calls are kept, in a folder for each run.</summary>
    public string? KeepFolders { get; init; }

    /// <summary>The most unfinished runs that a cluster takes.</summary>
    public int MostRuns { get; init; } = DefaultMostRuns;

    /// <summary>The longest that finished work stays unsaved.</summary>
    public TimeSpan CheckpointPeriod { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>A cap on the calls of a block. Sizes follow measured cost within it.</summary>
    public long MostCallsInBlock { get; init; } = 1 << 23;
}
