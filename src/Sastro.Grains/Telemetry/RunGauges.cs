using System.Diagnostics.Metrics;
using Sastro.Core.Solving;
using static Sastro.Grains.Telemetry.TelemetryNames;

namespace Sastro.Grains.Telemetry;

/// <summary>Where a run stands. Its driver makes one at each tick, since exporters read from other threads.</summary>
internal sealed record RunReading(string Id, RunStatus Status, IterationRecord? Latest, double BudgetUsed, long UnsentBlocks)
{
    /// <summary>As in the run's result.</summary>
    public bool? Feasible { get; init; }

    /// <summary>As in the run's result.</summary>
    public double? Busy { get; init; }

    /// <summary>Null while <see cref="Feasible"/> is.</summary>
    public int? BrokenConstraints { get; init; }
}

/// <summary>
/// The runs that a silo drives, and the gauges that carry their ids. These are the only labels that users name.
/// </summary>
internal sealed class RunGauges : IDisposable
{
    public const int MostRunsShown = 50;

    /// <summary>Well under the 2,000 label sets that OpenTelemetry keeps for an instrument.</summary>
    private const int RunsInMeterLife = 1000;
    private readonly OrderedDictionary<object, RunReading> runs = [];
    private readonly Lock renewal = new();
    private Meter meter;
    private long arrivals;

    public RunGauges() => meter = CreateMeter();

    /// <summary>Oldest first.</summary>
    public RunReading[] Readings
    {
        get
        {
            lock (runs)
            {
                return [.. runs.Values];
            }
        }
    }

    public void Show(object driver, RunReading reading)
    {
        bool worn;
        lock (runs)
        {
            worn = !runs.ContainsKey(driver) && ++arrivals % RunsInMeterLife == 0;
            runs[driver] = reading;
        }

        // OpenTelemetry frees an ended run's label set only with its instrument, and would in time have no room for new runs.
        if (worn)
        {
            lock (renewal)
            {
                meter.Dispose();
                meter = CreateMeter();
            }
        }
    }

    public void Remove(object driver)
    {
        lock (runs)
        {
            runs.Remove(driver);
        }
    }

    public void Dispose() => meter.Dispose();

    private Meter CreateMeter()
    {
        Meter fresh = new(Source);
        Gauge(Metrics.Objective, "The objective's value at the latest iteration.", run => run.Latest?.Value);
        Gauge(Metrics.Radius, "The trust region's radius at the latest iteration.", run => run.Latest?.Radius);
        Gauge(Metrics.SampleSize, "The sample size at the latest iteration.", run => run.Latest?.SampleSize);
        Gauge(Metrics.BudgetUsed, "The share of the budget that is spent, from 0 to 1.", run => run.BudgetUsed);
        Gauge(Metrics.Busy, "The share of the slots' time that has gone into the run's calls, from 0 to 1.", run => run.Busy);
        Gauge(Metrics.Feasible, "1 if the best point meets the constraints, and 0 if not.",
            run => run.Feasible is { } feasible ? (feasible ? 1 : 0) : null);
        Gauge(Metrics.BrokenConstraints, "The constraints that the best point breaks.", run => run.BrokenConstraints);
        return fresh;

        void Gauge(string name, string description, Func<RunReading, double?> figure) => fresh.CreateObservableGauge(
            name,
            () => Readings.Take(MostRunsShown).Where(run => figure(run) is not null).Select(
                run => new Measurement<double>(figure(run)!.Value, new KeyValuePair<string, object?>(Tags.RunId, run.Id))),
            description: description);
    }
}
