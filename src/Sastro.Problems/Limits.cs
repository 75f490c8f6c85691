namespace Sastro.Problems;

/// <summary>The sizes past which a run file is refused.</summary>
internal static class Limits
{
    public const int RunFileBytes = 1 << 20;
    public const int Variables = 1000;
    public const int Inputs = 1000;
    public const long Budget = 1_000_000_000_000;

    /// <summary>The slots that a plan may be made for.</summary>
    public const int Parallel = 100_000;
}
