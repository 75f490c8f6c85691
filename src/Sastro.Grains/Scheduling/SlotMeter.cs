using Sastro.Storage.Runs;

namespace Sastro.Grains.Scheduling;

/// <summary>Adds up the slots' time and a run's use of it, while silos come and go. Times are on the scheduler's clock.</summary>
internal sealed class SlotMeter
{
    private (int Slots, double Since) current;
    private double offered;
    private double used;

    public void Offer(int slots, double now) => (offered, current) = (OfferedBy(now), (slots, now));

    public void Use(double seconds) => used += seconds;

    public SlotTime Read(IEnumerable<Flight> flights, double now) =>
        new(OfferedBy(now), used, flights.Where(flight => !flight.Queued).Sum(flight => now - flight.SentAt));

    private double OfferedBy(double now) => offered + (current.Slots * (now - current.Since));
}
