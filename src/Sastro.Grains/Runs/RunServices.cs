using Microsoft.Extensions.Logging;
using Sastro.Grains.Cluster;
using Sastro.Grains.Telemetry;
using Sastro.Storage;

namespace Sastro.Grains.Runs;

/// <summary>What the parts of a run grain share. The metrics are null while telemetry is off.</summary>
internal sealed record RunServices(
    Store Store, SiloSettings Settings, ICluster Cluster, TimeProvider Time,
    ILogger<RunGrain> Log, SiloMetrics? Metrics = null);
