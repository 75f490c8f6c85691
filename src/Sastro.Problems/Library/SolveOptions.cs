namespace Sastro;

/// <summary>How <see cref="Optimizer"/> works on a problem. Nothing here changes the result.</summary>
public sealed class SolveOptions
{
    /// <summary>
    /// Calls at once. If null, 1 for a delegate, which may not be thread-safe, and the number of cores for a run file's
    /// own objective.
    /// </summary>
    public int? Slots { get; init; }
}
