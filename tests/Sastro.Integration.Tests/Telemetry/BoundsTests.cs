using System.Diagnostics;
using CsCheck;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;
using Sastro.Contracts;
using Sastro.Grains.Telemetry;

namespace Sastro.Integration.Tests.Telemetry;

public class BoundsTests
{
    [Fact]
    public void Thinning_keeps_the_beginning_and_then_a_fixed_number_for_each_doubling() =>
        Gen.Select(Gen.Int[0, 5], Gen.Int[0, 14]).Sample(
            (power, doubling) => Assert.Equal(
                Math.Min(1 << power, 1 << doubling),
                Enumerable.Range(1 << doubling, 1 << doubling).Count(ordinal => Tracing.Keeps(ordinal, 1 << power))),
            seed: "0000000000001");

    [Fact]
    public void A_run_keeps_its_trace_when_it_is_taken_up_again_and_the_sampler_decides_for_the_whole_run()
    {
        using TracerProvider provider = Sdk.CreateTracerProviderBuilder()
            .AddSource(TelemetryNames.Source).SetSampler(new ParentBasedSampler(new TraceIdRatioBasedSampler(0.5))).Build();
        RunKey[] runs = [.. Enumerable.Range(0, 200).Select(incarnation => new RunKey("same-id", $"{incarnation}"))];

        (ActivityTraceId Trace, bool Kept)[] first = [.. runs.Select(Start)];

        Assert.Equal(first, runs.Select(Start));
        Assert.Equal(runs.Length, first.DistinctBy(root => root.Trace).Count());
        Assert.InRange(first.Count(root => root.Kept), 70, 130);

        static (ActivityTraceId, bool) Start(RunKey run)
        {
            using Activity root = Tracing.StartRun(run);
            return (root.TraceId, root.Recorded);
        }
    }

    [Fact]
    public void Run_gauges_show_the_oldest_active_runs_however_many_have_come_and_gone()
    {
        RunIdExporter exporter = new();
        using MeterProvider provider = Sdk.CreateMeterProviderBuilder()
            .AddMeter(TelemetryNames.Source).AddReader(new BaseExportingMetricReader(exporter)).Build();
        using RunGauges gauges = new();
        for (int batch = 0; batch < 100; batch++)
        {
            string[] ids = [.. Enumerable.Range(0, RunGauges.MostRunsShown + 10).Select(run => $"run-{batch}-{run}")];
            Array.ForEach(ids, id => gauges.Show(id, new(id, RunStatus.Running, null, 0.5, 0)));
            exporter.Ids.Clear();
            provider.ForceFlush();
            Assert.Equal(ids[..RunGauges.MostRunsShown].Order(), exporter.Ids.Order());
            Array.ForEach(ids, gauges.Remove);
        }
    }

    private sealed class RunIdExporter : BaseExporter<Metric>
    {
        public HashSet<string> Ids { get; } = [];

        public override ExportResult Export(in Batch<Metric> batch)
        {
            foreach (Metric metric in batch)
            {
                foreach (MetricPoint point in metric.GetMetricPoints())
                {
                    foreach (KeyValuePair<string, object> tag in point.Tags)
                    {
                        Ids.Add($"{tag.Value}");
                    }
                }
            }

            return ExportResult.Success;
        }
    }
}
