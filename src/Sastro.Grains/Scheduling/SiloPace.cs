namespace Sastro.Grains.Scheduling;

/// <summary>What one run has learnt of one silo.</summary>
internal sealed class SiloPace(string address)
{
    private const double Memory = 0.7;
    private const double NewsSeconds = 10;
    private (double Seconds, double Calls) recent;
    private double measuredAt;
    private (int Blocks, double At) otherLoad;

    public string Address => address;

    public int Slots { get; set; }

    public int InFlight { get; set; }

    /// <summary>It handed a block back, and gets none before this time.</summary>
    public double RestsUntil { get; set; }

    /// <summary>It is kept for a call that runs alone.</summary>
    public bool IsReserved { get; set; }

    /// <summary>It has failed a slotful of calls, and gets no more until it is known why.</summary>
    public bool IsThrottled { get; set; }

    /// <summary>Whether a block has been timed that did not have to start its simulator.</summary>
    public bool IsWarm { get; private set; }

    /// <summary>Null until a block has come back.</summary>
    public double? SecondsPerCall => recent.Calls > 0 ? Math.Max(1e-10, recent.Seconds / recent.Calls) : null;

    public void Measure(double seconds, long calls, bool cold, double now)
    {
        if (cold && IsWarm)
        {
            return;
        }

        double kept = IsWarm && !IsStale(now) ? Memory : 0;
        recent = ((kept * recent.Seconds) + seconds, (kept * recent.Calls) + calls);
        (IsWarm, measuredAt) = (!cold, now);
    }

    /// <summary>
    /// A silo may have been slow for a while only, or at one point only. So it gets a single block again now and then.
    /// </summary>
    public bool IsSlowerThan(double secondsPerCall, double now) =>
        IsWarm && SecondsPerCall > secondsPerCall && !(InFlight == 0 && IsStale(now));

    public void NoteOtherLoad(int blocks, double now) => otherLoad = (blocks, now);

    /// <summary>The share of its slots that would be taken with one more block of this run.</summary>
    public double LoadWithOneMore(double now) =>
        (InFlight + 1.0 + (now - otherLoad.At < NewsSeconds ? otherLoad.Blocks : 0)) / Slots;

    private bool IsStale(double now) => now - measuredAt > Math.Max(NewsSeconds, 20 * (SecondsPerCall ?? 0));
}
