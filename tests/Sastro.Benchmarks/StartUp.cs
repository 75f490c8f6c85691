using System.Diagnostics;
using Microsoft.Extensions.Hosting;

namespace Sastro.Benchmarks;

/// <summary>The main job against a process that only starts an Orleans silo.</summary>
internal static class StartUp
{
    public const string EmptySiloArgument = "--empty-silo";

    public static async Task RunEmptySiloAsync()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo => silo.UseLocalhostClustering(siloPort: 21111, gatewayPort: 0));
        await builder.Build().StartAsync();
    }

    public static async Task MeasureAsync(Scoreboard board)
    {
        using Workplace place = new();
        List<double> empty = [];
        List<Measured> runs = [];
        for (int repeat = 0; repeat < 5; repeat++)
        {
            var clock = Stopwatch.StartNew();
            using var silo = Process.Start("dotnet", [typeof(StartUp).Assembly.Location, EmptySiloArgument]);
            await silo.WaitForExitAsync();
            empty.Add(silo.ExitCode == 0
                ? clock.Elapsed.TotalSeconds
                : throw new InvalidOperationException("The empty silo did not start."));
            runs.Add(await Measured.RunAsync(place, "run", Workplace.Example("portfolio.json"), "--solver", "sastro-df"));
        }

        Scoreboard.Note("seconds to start an empty silo", Scoreboard.Median(empty));
        board.AtMost(
            "portfolio run, over that", Scoreboard.Median(runs.Select(run => run.Seconds)) / Scoreboard.Median(empty), 2);
        board.AtMost("its peak memory, MB", runs.Max(run => run.PeakMegabytes), 300);
    }
}
