using System.Globalization;
using Sastro.Contracts;
using Sastro.Grains.Scheduling;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Trust;

/// <summary>How far one run can rely on one silo. Times are on the scheduler's clock.</summary>
internal sealed class SiloStanding(SiloPace pace)
{
    public SiloPace Pace => pace;

    public string Address => pace.Address;

    /// <summary>When it started, as the end of its address says.</summary>
    public long Generation =>
        long.TryParse(Address.AsSpan(Address.LastIndexOf('@') + 1), CultureInfo.InvariantCulture, out long time) ? time : 0;

    /// <summary>Null until it has described itself.</summary>
    public SiloReport? Report { get; set; }

    public bool IsLive { get; set; }

    public double HeardAt { get; set; }

    /// <summary>It missed an answer, and gets no work until it gives one.</summary>
    public bool IsQuiet { get; set; }

    /// <summary>It has not answered a ping either.</summary>
    public bool IsSilent { get; set; }

    public bool IsBeingPinged { get; set; }

    public SiloFault? Fault { get; set; }

    public double RetryAt { get; set; }

    /// <summary>The times that it was tried again since it last gave a value.</summary>
    public int Retries { get; set; }

    /// <summary>A call that the run has had already is being repeated there.</summary>
    public bool IsRepeating { get; set; }

    /// <summary>When the latest order that gave a value was sent.</summary>
    public double WorkedAt { get; set; } = double.NegativeInfinity;

    /// <summary>Its failures of calls that worked elsewhere: since its last value, and in all.</summary>
    public (int InRow, int All) Strikes { get; set; }

    public bool HasFreeSlot => pace is { IsReserved: false, InFlight: var blocks } && blocks < pace.Slots;
}
