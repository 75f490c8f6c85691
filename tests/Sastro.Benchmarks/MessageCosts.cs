using System.Diagnostics;
using System.Net;
using Sastro.Client;
using Sastro.Grains;
using Sastro.Problems;
using Sastro.Silo;

namespace Sastro.Benchmarks;

/// <summary>
/// What a block costs between two silos. This process hosts the run grain, and cuts blocks of one call of a formula that
/// only the other silo's catalog has, so nearly all the time goes to messages and grains.
/// </summary>
internal static class MessageCosts
{
    public static async Task MeasureAsync()
    {
        Scoreboard.Note("a block's round trip to another silo, µs", (await TimeAsync(slots: 1, blocks: 20_000)).Wall);
        (double wall, double driver, double worker) = await TimeAsync(slots: 64, blocks: 100_000);
        Scoreboard.Note("thousand blocks a second through one run grain, 64 in flight", 1000 / wall);
        Scoreboard.Note("processor time of a block on the run grain's silo, µs", driver);
        Scoreboard.Note("processor time of a block on the silo that evaluates it, µs", worker);
    }

    /// <summary>Microseconds a block.</summary>
    private static async Task<(double Wall, double Driver, double Worker)> TimeAsync(int slots, int blocks)
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        string catalog = cluster.Place.Write("catalog.json", """{"sleepy": {"formula": "a * x + b"}}""");
        SastroProcess other = cluster.Place.Start("silo", "--slots", $"{slots}", "--simulators", catalog);
        await other.PrintsAsync("is ready");
        string drivenHere = "";
        SiloSettings settings = new() { Slots = 1, IsEmbedded = false, MostCallsInBlock = 1 };
        using StandaloneSilo silo = await StandaloneSilo.StartAsync(
            cluster.Store, new(settings, new(IPAddress.Loopback), null, false, line => drivenHere += line), default);
        await using SastroClient client = new(cluster.Place.StoreFolder);
        RunLauncher launcher = await client.LauncherAsync(default);
        var source = RunSource.Read(cluster.Place.PathOf(SleepyCluster.RunFile));

        // Run grains are placed at random, so runs are submitted until one lands here.
        string id = null;
        for (int attempt = 0; id is null || !drivenHere.Contains($"Run {id} goes on", StringComparison.Ordinal); attempt++)
        {
            await (id is null ? Task.CompletedTask : client.CancelAsync(id));
            await launcher.SubmitAsync(id = $"run{attempt}", RunLauncher.SubmissionOf(source, new()) with { Samples = 1 << 30 });
        }

        using var worker = Process.GetProcessById(other.Id);
        var clock = Stopwatch.StartNew();
        await Task.Delay(TimeSpan.FromSeconds(8));
        (long Calls, TimeSpan Wall, TimeSpan Driver, TimeSpan Worker) warm = await ReadAsync(), last;
        do
        {
            await Task.Delay(TimeSpan.FromSeconds(5));
        }
        while ((last = await ReadAsync()).Calls < warm.Calls + blocks);

        await client.CancelAsync(id);
        await silo.DrainAsync();
        return (Each(last.Wall - warm.Wall), Each(last.Driver - warm.Driver), Each(last.Worker - warm.Worker));

        double Each(TimeSpan time) => time.TotalMicroseconds / (last.Calls - warm.Calls);

        async Task<(long, TimeSpan, TimeSpan, TimeSpan)> ReadAsync()
        {
            long calls = (await client.GetSilosAsync()).Sum(each => each.Calls);
            worker.Refresh();
            return (calls, clock.Elapsed, Environment.CpuUsage.TotalTime, worker.TotalProcessorTime);
        }
    }
}
