using System.Net;
using System.Net.Sockets;

namespace Sastro.Benchmarks;

/// <summary>`estimate` on ex3 without telemetry, with a collector, and with one that never answers.</summary>
internal static class TelemetryCost
{
    private const long Calls = 1 << 28;

    /// <summary>The calls take no longer than the start that is subtracted, so a few repeats scatter by over a tenth.</summary>
    private const int Repeats = 30;

    public static async Task MeasureAsync(Scoreboard board)
    {
        using Setting off = new(), on = new(), hanging = new();
        using RecordingCollector collector = new();
        collector.ReceiveFrom(on.Place);
        using TcpListener silent = new(IPAddress.Loopback, 0);
        silent.Start();
        hanging.Place.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{silent.LocalEndpoint}";

        // The order turns, so that a machine that speeds up or slows down favours no setting.
        Setting[] settings = [off, on, hanging];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            for (int turn = 0; turn < settings.Length; turn++)
            {
                await settings[(repeat + turn) % settings.Length].MeasureAsync();
            }
        }

        if (!collector.BodiesAt("/v1/traces").Contains("block", StringComparison.Ordinal))
        {
            throw new InvalidOperationException("No span reached the collector, so nothing was measured.");
        }

        Scoreboard.Note("million calls a second, telemetry off", Calls / off.Work / 1e6);
        board.AtMost("time for the calls with telemetry, over that without", on.Work / off.Work, 1.05);
        board.AtMost("the same, when the collector never answers", hanging.Work / off.Work, 1.05);
        Scoreboard.Note("start and exit with telemetry, over that without", on.StartAndExit / off.StartAndExit);
        board.AtMost("start and exit with a silent collector, over a live one", hanging.StartAndExit / on.StartAndExit, 1.1);
    }

    private sealed class Setting : IDisposable
    {
        private readonly List<double> idle = [];
        private readonly List<double> busy = [];

        /// <summary>
        /// It exports each second, far more often than by default, so that exports fall within the timed calls.
        /// </summary>
        public Workplace Place { get; } = new()
        {
            Environment = { ["OTEL_METRIC_EXPORT_INTERVAL"] = "1000", ["OTEL_BSP_SCHEDULE_DELAY"] = "1000" },
        };

        public double StartAndExit => Scoreboard.Median(idle);

        public double Work => Scoreboard.Median(busy) - StartAndExit;

        public async Task MeasureAsync()
        {
            idle.Add(await SecondsAsync(16));
            busy.Add(await SecondsAsync(Calls));
        }

        public void Dispose() => Place.Dispose();

        private async Task<double> SecondsAsync(long calls) => (await Measured.RunAsync(
            Place, "estimate", Workplace.Example("ex3.json"), "--solver", "sastro-df", "--samples", $"{calls}")).Seconds;
    }
}
