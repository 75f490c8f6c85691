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

    [Theory]
    [InlineData(0.8)]
    [InlineData(30)]
    public void A_silo_whose_simulator_is_slow_to_start_works_once_it_has(double start) => Assert.InRange(
        Simulate([4, 4], (silo, _, cold) => silo == 1 && cold ? start : 0.05, points: 5, calls: 8, waves: 600),
        150, 155 + start);

    [Fact]
    public void A_silo_that_was_slow_for_a_while_is_taken_back() => Assert.InRange(
        Simulate([4, 4], (silo, now, _) => silo == 1 && now is > 5 and < 8 ? 1 : 0.05, points: 5, calls: 8, waves: 600),
        150, 170);

    [Fact]
    public void A_short_copy_that_loses_the_race_keeps_its_simulator()
    {
        BlockScheduler scheduler = new(1, 0);
        scheduler.UseSilos([new("0", 1, 0, 0, 0, false, []), new("1", 1, 0, 0, 0, false, [])]);
        RoundLedger ledger = new(new([new([], new(SamplerKind.Plain, 0, 0, 2, 1))], false, 0), 0);
        scheduler.OpenWave(ledger);
        (Flight quick, Flight late) = (scheduler.Next(0), scheduler.Next(0));
        scheduler.Arrive(quick, new(BlockStatus.Done) { End = quick.Calls.End, Seconds = 0.05 }, 0.05);
        scheduler.Close(quick, sameWave: false);
        Flight copy = scheduler.NextBackup(2);

        Assert.Null(scheduler.Arrive(late, new(BlockStatus.Done) { End = late.Calls.End, Seconds = 2, Cold = true }, 2));
        Assert.True(copy.Beaten);
    }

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

    private static double Simulate((int Slots, double SecondsPerCall)[] silos, int points, int calls, int waves) =>
        Simulate([.. silos.Select(silo => silo.Slots)], (silo, _, _) => silos[silo].SecondsPerCall, points, calls, waves);

    /// <summary>The cost of a call follows from its silo, the time, and whether it has to start its simulator.</summary>
    private static double Simulate(int[] slots, Func<int, double, bool, double> cost, int points, int calls, int waves)
    {
        BlockScheduler scheduler = new(long.MaxValue, 0);
        scheduler.UseSilos(slots.Select((count, silo) => new SiloReport($"{silo}", count, 0, 0, 0, false, [])));
        int[] idleSimulators = new int[slots.Length];
        Dictionary<Flight, (double End, bool Cold)> running = [];
        double now = 0;
        for (int wave = 0; wave < waves; wave++)
        {
            SampleRequest request = new([], new(SamplerKind.Plain, 0, 0, calls, 1));
            RoundLedger ledger = new(new([.. Enumerable.Repeat(request, points)], false, 0), 0);
            scheduler.OpenWave(ledger);
            while (!ledger.IsComplete)
            {
                while ((scheduler.Next(now) ?? scheduler.NextBackup(now)) is { } sent)
                {
                    bool cold = idleSimulators[SiloOf(sent)] == 0;
                    idleSimulators[SiloOf(sent)] -= cold ? 0 : 1;
                    running[sent] = (now + (sent.Calls.Count * cost(SiloOf(sent), now, cold)), cold);
                }

                (Flight first, (double end, bool wasCold)) = running.MinBy(flight => flight.Value.End);
                now = Math.Min(end, now + 0.25);
                if (now == end)
                {
                    Land(first, wasCold, ledger);
                }
            }
        }

        return now;

        static int SiloOf(Flight flight) => flight.Silo.Address[0] - '0';

        void Land(Flight flight, bool cold, RoundLedger ledger)
        {
            running.Remove(flight);
            idleSimulators[SiloOf(flight)]++;
            BlockResult result = new(flight.Calls, [new(flight.Calls.Start, default, new double[flight.Calls.Count])], null);
            BlockReply reply = BlockReply.Of(result, now - flight.SentAt) with { Cold = cold };
            if (flight.Beaten)
            {
                scheduler.Retire(flight, reply, now);
                return;
            }

            if (scheduler.Arrive(flight, reply, now) is { } beaten)
            {
                running.Remove(beaten);
            }

            ledger.Record(flight.Request, result);
            scheduler.Close(flight, sameWave: true);
        }
    }
}
