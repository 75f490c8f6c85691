namespace Sastro.Grains;

/// <summary>What the grains of one silo need to know of it.</summary>
internal sealed record SiloSettings
{
    public const int MostSlots = 4096;

    /// <summary>Simulator calls at once.</summary>
    public required int Slots { get; init; }

    /// <summary>The longest that finished work stays unsaved.</summary>
    public TimeSpan CheckpointPeriod { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>A cap on the calls of a block. Sizes follow measured cost within it.</summary>
    public long MostCallsInBlock { get; init; } = 1 << 23;
}
