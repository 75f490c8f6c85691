namespace Sastro.Grains.Scheduling;

/// <summary>What one run has learnt of one silo.</summary>
internal sealed class SiloPace(string address)
{
    private const double Memory = 0.7;
    private const double NewsSeconds = 10;
    private (double Seconds, double Calls) recent;
    private (int Blocks, double At) otherLoad;

    public string Address => address;

    public int Slots { get; set; }

    public int InFlight { get; set; }

    /// <summary>It handed a block back, and gets none before this time.</summary>
    public double RestsUntil { get; set; }

    /// <summary>Why it cannot run this simulator.</summary>
    public string? Unable { get; set; }

    /// <summary>Null until a block has come back. Weighted by calls, so a first call's warm-up is soon forgotten.</summary>
    public double? SecondsPerCall => recent.Calls > 0 ? Math.Max(1e-10, recent.Seconds / recent.Calls) : null;

    public void Measure(double seconds, long calls) =>
        recent = ((Memory * recent.Seconds) + seconds, (Memory * recent.Calls) + calls);

    public void NoteOtherLoad(int blocks, double now) => otherLoad = (blocks, now);

    /// <summary>The share of its slots that would be taken with one more block of this run.</summary>
    public double LoadWithOneMore(double now) =>
        (InFlight + 1.0 + (now - otherLoad.At < NewsSeconds ? otherLoad.Blocks : 0)) / Slots;
}
