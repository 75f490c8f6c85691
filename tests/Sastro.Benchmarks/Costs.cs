using System.Diagnostics;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Grains.Runs;
using Sastro.Grains.Scheduling;
using Sastro.Problems;
using Sastro.Storage.Runs;

namespace Sastro.Benchmarks;

/// <summary>The figures from which docs/scaling.md works out where the design stops scaling. They have no targets.</summary>
internal static class Costs
{
    private const int Blocks = 100_000;

    public static async Task MeasureAsync()
    {
        await MessageCosts.MeasureAsync();
        using SleepyCluster sqlite = await SleepyCluster.CreateAsync(), azure = await SleepyCluster.CreateAsync("azure");
        foreach ((int silos, int slots) in ((int, int)[])[(4, 4), (100, 100)])
        {
            Schedule(silos, slots);
            (RunRecord record, double microseconds) = Schedule(silos, slots);
            byte[] checkpoint = RunRepository.Encode(record);
            string size = $"{silos * slots:N0} slots:";
            Scoreboard.Note($"{size} choosing a silo and booking the reply, µs a block", microseconds);
            Scoreboard.Note($"{size} a checkpoint, kB", checkpoint.Length / 1e3);
            Scoreboard.Note($"{size} encoding it, ms", await MedianAsync(() => Task.FromResult(RunRepository.Encode(record))));
            foreach ((string name, SleepyCluster cluster) in ((string, SleepyCluster)[])[("SQLite", sqlite), ("Azurite", azure)])
            {
                string version = null;
                Scoreboard.Note($"{size} writing it to {name}, ms", await MedianAsync(async () =>
                    version = await cluster.Store.Runs.TrySaveAsync($"run{silos}", checkpoint, version)
                        ?? throw new InvalidOperationException("The write was refused.")));
            }
        }
    }

    /// <summary>
    /// Works the real scheduler and ledger with no silos behind them: five points, every slot busy with a block of one call,
    /// and calls that take from half to one and a half times their mean. Returns the run as it then stands.
    /// </summary>
    private static (RunRecord Record, double MicrosecondsPerBlock) Schedule(int silos, int slots)
    {
        SampleRequest request = new([1, 2], new(SamplerKind.Plain, 0, 0, Blocks / 4, 1));
        RoundLedger ledger = new(new([.. Enumerable.Repeat(request, 5)], false, 0), 0);
        BlockScheduler scheduler = new(1, 0);
        scheduler.UseSilos(Enumerable.Range(0, silos).Select(
            silo => new SiloReport($"10.0.0.{silo}:11111@156859200", slots, 0, 0, 0, false, [])));
        scheduler.OpenWave(ledger);
        PriorityQueue<Flight, double> flights = new();
        Random random = new(1);
        double now = 0;
        TimeSpan before = Environment.CpuUsage.TotalTime;
        for (int block = 0; block < Blocks; block++)
        {
            while (scheduler.Next(now) is { } sent)
            {
                flights.Enqueue(sent, now + 0.5 + random.NextDouble());
            }

            flights.TryDequeue(out Flight flight, out now);
            BlockResult result = new(flight.Calls, [new(flight.Calls.Start, default, [random.NextDouble()])], null);
            scheduler.Arrive(flight, BlockReply.Of(result, now - flight.SentAt), now);
            ledger.Record(flight.Request, result);
            scheduler.Close(flight, sameWave: true);
        }

        double microseconds = (Environment.CpuUsage.TotalTime - before).TotalMicroseconds / Blocks;
        Problem problem = RunFileReader.Parse(RunSource.Read(Workplace.Example("ex3.json")), new());
        PreparedRun prepared = new("run", problem.Plan, [], null);
        RunRecord record = RunLifecycle.Create("run", prepared, new("", "", ""), null, DateTimeOffset.UtcNow) with
        {
            Round = ledger.Progress,
            InFlight = [.. scheduler.Flights.Select(each => new BlockInFlight(each.Silo.Address, each.Request, each.Calls))],
        };
        return (record, microseconds);
    }

    private static async Task<double> MedianAsync(Func<Task> work)
    {
        List<double> milliseconds = [];
        while (milliseconds.Count < 41)
        {
            var clock = Stopwatch.StartNew();
            await work();
            milliseconds.Add(clock.Elapsed.TotalMilliseconds);
        }

        return Scoreboard.Median(milliseconds);
    }
}
