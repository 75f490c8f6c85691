namespace Sastro;

/// <summary>How <see cref="Optimizer"/> works on a problem.</summary>
public sealed class SolveOptions
{
    /// <summary>
    /// Calls at once, which never change the result. If null, 1 for a delegate, which may not be thread-safe,
    /// and otherwise the number of cores.
    /// </summary>
    public int? Slots { get; init; }

    /// <summary>The path of a catalog whose simulators the problem may name.</summary>
    public string? Simulators { get; init; }

    /// <summary>Where to keep the folder of every call of a program that exchanges files. If null, they are removed.</summary>
    public string? KeepFolders { get; init; }
}
