using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;

namespace Sastro.Storage.Runs;

/// <summary>A call that gave a value. Any sound silo gives the same when it is repeated there.</summary>
internal sealed record KnownCall(string Silo, SampleRequest Request, CallPrint Print);

internal enum FaultKind
{
    /// <summary>It cannot start the simulator at all.</summary>
    Unable,

    /// <summary>It fails calls that work elsewhere.</summary>
    Broken,

    /// <summary>It gives other values than the run has had.</summary>
    Altered,

    /// <summary>Its catalog names another version.</summary>
    Version,

    /// <summary>It does not answer.</summary>
    Silent,
}

/// <summary>Why a silo is set aside, and the call that it has to get right to be used again.</summary>
internal sealed record SiloFault(FaultKind Kind, string Text, KnownCall? Trial = null);

/// <summary>What a run knows of one silo.</summary>
/// <param name="Address">The silo.</param>
/// <param name="IsAdmitted">It has given the value of the run's reference call.</param>
/// <param name="HasUnchecked">The run holds values from it that no check has covered.</param>
/// <param name="Latest">The last of these, unless a check has been tried since.</param>
/// <param name="Fault">Why it is set aside.</param>
internal sealed record SiloNote(string Address, bool IsAdmitted, bool HasUnchecked, KnownCall? Latest, SiloFault? Fault);

/// <summary>A call that took three silos down.</summary>
/// <param name="Point">Its variables.</param>
/// <param name="Seed">Its seed.</param>
/// <param name="OthersWorked">Other draws at the point had given values, so the seed is to blame.</param>
internal sealed record DeadlyCall(double[] Point, int Seed, bool OthersWorked);

/// <summary>What a run of a catalog's simulator has learnt of the silos, kept for the next driver.</summary>
internal sealed record SiloTrust
{
    /// <summary>The catalog's version that the run uses.</summary>
    public string? Version { get; init; }

    /// <summary>The call that every silo must repeat to the bit.</summary>
    public KnownCall? Reference { get; init; }

    /// <summary>The simulator gave one silo two values for one call, so silos cannot be compared.</summary>
    public bool IsUnrepeatable { get; init; }

    /// <summary>The state before any silo's first value.</summary>
    public SolverState? Origin { get; init; }

    /// <summary>The state before the oldest unchecked value, if that is not the origin.</summary>
    public SolverState? Fallback { get; init; }

    public SiloNote[] Silos { get; init; } = [];

    /// <summary>The open wave's blocks that were out on a silo when it fell silent.</summary>
    public BlockInFlight[] Lost { get; init; } = [];

    public DeadlyCall[] Deadly { get; init; } = [];

    /// <summary>The driver's silo makes calls so short that they start before a checkpoint lists them.</summary>
    public bool RunsAhead { get; init; }

    /// <summary>An earlier driver's silo, which any of the blocks in flight may have taken down.</summary>
    public string? LostDriver { get; init; }
}

/// <summary>A block that was out when the checkpoint was taken, or when its silo was lost.</summary>
/// <param name="Silo">Where it went.</param>
/// <param name="Request">Its sample's place in the round.</param>
/// <param name="Calls">Its calls.</param>
/// <param name="IsAlone">Nothing else ran on the silo.</param>
internal sealed record BlockInFlight(string Silo, int Request, CallRange Calls, bool IsAlone = false);
