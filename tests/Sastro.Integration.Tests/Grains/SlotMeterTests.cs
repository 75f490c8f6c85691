using Sastro.Grains.Scheduling;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Grains;

public class SlotMeterTests
{
    [Fact]
    public void The_busy_share_follows_the_silos_counts_open_calls_once_and_goes_on_after_a_resume()
    {
        SlotMeter meter = new();
        meter.Offer(2, now: 0);
        Assert.Null(meter.Read([], now: 1).Busy());

        meter.Use(15);
        meter.Offer(6, now: 10);
        Flight open = new(new("silo"), 0, 0, new(0, 1), sentAt: 10);
        Flight queued = new(new("silo"), 0, 1, new(1, 2), 10) { Queued = true };
        SlotTime saved = meter.Read([open, queued], now: 15);
        Assert.Equal((15 + 5) / 50.0, saved.Busy());

        SlotMeter resumed = new();
        resumed.Offer(1, now: 0);
        resumed.Use(10);
        Assert.Equal((15 + 10) / 60.0, resumed.Read([], now: 10).After(saved).Busy());
    }
}
