using CsCheck;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Grains.Oracles;
using Sastro.Grains.Scheduling;

namespace Sastro.Integration.Tests.Grains;

/// <summary>The scheduler on a simulated clock.</summary>
public class SchedulingTests
{
    [Fact]
    public void Equal_silos_finish_a_wave_in_nearly_the_least_time() =>
        Gen.Select(Gen.Int[1, 6], Gen.Int[1, 8], Gen.Int[1, 9], Gen.Int[1, 600]).Sample(
            (silos, slots, points, calls) =>
            {
                double seconds = Simulate([.. Enumerable.Repeat((slots, 0.05), silos)], points, calls, waves: 1);
                Assert.InRange(seconds / 0.05, 1 - 1e-9, Math.Ceiling((double)points * calls / (silos * slots)) + 1.001);
            },
            seed: "0000000000001",
            iter: 100);

    [Theory]
    [InlineData(0.5)]
    [InlineData(20)]
    [InlineData(1e6)]
    public void A_slow_silo_costs_a_run_little(double slowCall) => Assert.InRange(
        Simulate([(4, 0.05), (4, slowCall)], points: 5, calls: 16, waves: 20), 0, 1.1 * Simulate([(4, 0.05)], 5, 16, 20));

    [Fact]
    public void Runs_take_turns_however_many_blocks_each_has_queued()
    {
        FairQueue queue = new();
        foreach ((string run, int blocks) in ((string, int)[])[("greedy", 50), ("modest", 3), ("late", 3)])
        {
            for (int block = 0; block < blocks; block++)
            {
                queue.Add(new(BlockOrder.For(new(new(run, ""), 0, 0, 0, block, block + 1), 1, new([], default)), null));
            }
        }

        Assert.Equal([2, 2, 2],
            Enumerable.Range(0, 6).Select(_ => queue.Take().Order.Id.Run.Id).CountBy(run => run).Select(run => run.Value));
    }

    private static double Simulate((int Slots, double SecondsPerCall)[] silos, int points, int calls, int waves)
    {
        BlockScheduler scheduler = new(long.MaxValue, 0);
        scheduler.UseSilos(silos.Select((silo, i) => new SiloReport($"{i}", silo.Slots, 0, 0, 0, false, [])));
        double now = 0;
        for (int wave = 0; wave < waves; wave++)
        {
            SampleRequest request = new([], new(SamplerKind.Plain, 0, 0, calls, 1));
            RoundLedger ledger = new(new([.. Enumerable.Repeat(request, points)], false, 0), 0);
            scheduler.OpenWave(ledger);
            while (!ledger.IsComplete)
            {
                while ((scheduler.Next(now) ?? scheduler.NextTwin(now)) is not null)
                {
                }

                Flight first = scheduler.Flights.MinBy(EndOf);
                now = Math.Min(EndOf(first), now + 0.25);
                if (now == EndOf(first))
                {
                    scheduler.Arrive(first, now - first.SentAt, first.Calls.Count, now);
                    ledger.Record(
                        first.Request, new(first.Calls, [new(first.Calls.Start, default, new double[first.Calls.Count])], null));
                    scheduler.Close(first, sameWave: true);
                }
            }
        }

        return now;

        double EndOf(Flight flight) => flight.SentAt + (flight.Calls.Count * silos[flight.Silo.Address[0] - '0'].SecondsPerCall);
    }
}
