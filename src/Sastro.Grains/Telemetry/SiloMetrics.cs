using System.Diagnostics.Metrics;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Grains.Oracles;
using static Sastro.Grains.Telemetry.TelemetryNames;

namespace Sastro.Grains.Telemetry;

/// <summary>A silo's instruments. It exists only where telemetry is on.</summary>
internal sealed class SiloMetrics : IDisposable
{
    private static readonly RunStatus[] Endings =
        [RunStatus.Completed, RunStatus.Failed, RunStatus.Cancelled, RunStatus.Interrupted];

    private readonly Meter meter = new(Source);
    private readonly Counter<long> calls;
    private readonly Counter<long> failedCalls;
    private readonly Counter<long> endedRuns;
    private readonly Counter<long> infeasibleRuns;
    private readonly Counter<long> outages;
    private readonly Counter<long> siloFaults;
    private readonly Histogram<double> callDuration;
    private readonly Histogram<double> checkpointDuration;

    public SiloMetrics(BlockExecutor executor)
    {
        calls = meter.CreateCounter<long>(Metrics.Calls, "{call}", "Calls charged to the runs that this silo drives.");
        failedCalls = meter.CreateCounter<long>(Metrics.FailedCalls, "{call}", "Charged calls that gave no value.");
        endedRuns = meter.CreateCounter<long>(Metrics.EndedRuns, "{run}", "Runs that ended on this silo.");
        infeasibleRuns = meter.CreateCounter<long>(Metrics.InfeasibleRuns, "{run}", "Runs completed with no feasible point.");
        outages = meter.CreateCounter<long>(Metrics.StoreOutages, "{attempt}", "Times that a run could not reach the store.");
        siloFaults = meter.CreateCounter<long>(Metrics.SiloFaults, "{fault}", "Faults that this silo's runs found in silos.");
        meter.CreateObservableGauge(Metrics.SetAside, () => executor.Report().Complaints?.Count ?? 0, "{simulator}",
            "Simulators for which runs have set this silo aside.");
        callDuration = Seconds(Metrics.CallDuration, "The mean time of a call, once for each block.", -8, 4);
        checkpointDuration = Seconds(Metrics.CheckpointDuration, "The time to save a run.", -3, 1);
        meter.CreateObservableCounter(
            Metrics.SiloCalls, () => executor.Report().Calls, "{call}", "Calls made in this silo's slots.");
        meter.CreateObservableGauge(Metrics.Slots, () => SlotsOf(executor.Report()), "{slot}", "Slots, busy and free.");
        meter.CreateObservableGauge(
            Metrics.QueuedBlocks, () => QueuesOf(executor.Report()), "{block}", "Blocks waiting for a slot.");
        meter.CreateObservableGauge(Metrics.ActiveRuns, ActiveRuns, "{run}", "Unfinished runs that this silo drives.");
    }

    public RunGauges Runs { get; } = new();

    /// <summary>Prometheus cannot see a counter's first rise unless it has seen the counter at zero.</summary>
    public void StartAtZero()
    {
        CountCalls(0, 0);
        outages.Add(0);
        infeasibleRuns.Add(0);
        Array.ForEach(Endings, status => endedRuns.Add(0, TagOf(status)));
    }

    public void CountCalls(long all, long failed)
    {
        calls.Add(all);
        failedCalls.Add(failed);
    }

    public void CountEnding(RunStatus status) => endedRuns.Add(1, TagOf(status));

    public void CountInfeasible() => infeasibleRuns.Add(1);

    public void CountSiloFault(string silo, string fault) => siloFaults.Add(1, new(Tags.Silo, silo), new(Tags.Fault, fault));

    public void CountOutage() => outages.Add(1);

    public void TimeCall(double seconds) => callDuration.Record(seconds);

    public void TimeCheckpoint(TimeSpan duration) => checkpointDuration.Record(duration.TotalSeconds);

    public void Dispose()
    {
        meter.Dispose();
        Runs.Dispose();
    }

    private static KeyValuePair<string, object?> TagOf(RunStatus status) => new(Tags.Status, Words.Of(status));

    private static Measurement<long> Tagged(long value, string tag, string text) =>
        new(value, new KeyValuePair<string, object?>(tag, text));

    /// <summary>A draining silo takes no block, so none of its slots is free.</summary>
    private static Measurement<long>[] SlotsOf(SiloReport silo) =>
        [Tagged(silo.BusySlots, Tags.State, "busy"), Tagged(silo.Draining ? 0 : silo.Slots - silo.BusySlots, Tags.State, "free")];

    private Measurement<long>[] QueuesOf(SiloReport silo) =>
        [Tagged(silo.QueuedBlocks, Tags.Queue, "silo"), Tagged(Runs.Readings.Sum(run => run.UnsentBlocks), Tags.Queue, "runs")];

    private IEnumerable<Measurement<long>> ActiveRuns()
    {
        RunReading[] runs = Runs.Readings;
        return ((RunStatus[])[RunStatus.Queued, RunStatus.Running])
            .Select(status => new Measurement<long>(runs.Count(run => run.Status == status), TagOf(status)));
    }

    /// <summary>Buckets at 1 and 3 times each power of ten.</summary>
    private Histogram<double> Seconds(string name, string description, int leastPower, int mostPower)
    {
        IEnumerable<double> bounds = Enumerable.Range(leastPower, mostPower - leastPower + 1)
            .SelectMany(power => (double[])[Math.Round(Math.Pow(10, power), 12), Math.Round(3 * Math.Pow(10, power), 12)]);
        return meter.CreateHistogram<double>(name, "s", description, null, new() { HistogramBucketBoundaries = [.. bounds] });
    }
}
