using Sastro.Contracts;
using Sastro.Core.Sampling;

namespace Sastro.Grains.Scheduling;

/// <summary>A block that has been handed to a silo.</summary>
/// <param name="silo">Where it went.</param>
/// <param name="request">Its interpolation point, by its place in the round.</param>
/// <param name="ordinal">Its place among that point's blocks.</param>
/// <param name="calls">Its calls.</param>
/// <param name="sentAt">In seconds, on the scheduler's clock.</param>
internal sealed class Flight(SiloPace silo, int request, int ordinal, CallRange calls, double sentAt)
{
    public SiloPace Silo => silo;

    public int Request => request;

    public int Ordinal => ordinal;

    public CallRange Calls => calls;

    public double SentAt => sentAt;

    /// <summary>Set as it leaves.</summary>
    public BlockOrder? Order { get; set; }

    /// <summary>Its silo was chosen for a reason, so it does not move to one that is idle.</summary>
    public bool IsPlaced { get; set; }

    /// <summary>Its call has failed elsewhere, and does not go back among the waiting ones.</summary>
    public bool IsWithheld { get; set; }

    /// <summary>One of its calls may have taken a silo down.</summary>
    public bool IsSuspect { get; set; }

    /// <summary>The silo of an earlier driver, on which its calls may have been without a checkpoint saying so.</summary>
    public string? LostDriver { get; set; }

    /// <summary>It is to have its silo to itself.</summary>
    public bool RunsAlone { get; set; }

    /// <summary>The silo has said that nothing else runs there.</summary>
    public bool IsAlone { get; set; }

    /// <summary>The silo has said that the block still waits for a slot.</summary>
    public bool Queued { get; set; }

    /// <summary>The silo's warning about a call of this block.</summary>
    public string? Waiting { get; set; }

    /// <summary>The same block on another silo.</summary>
    public Flight? Copy { get; set; }

    /// <summary>Its silo had shown no pace yet, so it may be starting a simulator.</summary>
    public bool WasSentCold { get; } = !silo.IsWarm;

    /// <summary>Its calls have their result from elsewhere. It keeps its slot only so that its simulator lives on.</summary>
    public bool Beaten { get; set; }

    /// <summary>Landed or given up: any later reply means nothing.</summary>
    public bool Over { get; set; }
}
