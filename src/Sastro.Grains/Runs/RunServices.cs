using Microsoft.Extensions.Logging;
using Sastro.Grains.Cluster;
using Sastro.Storage;

namespace Sastro.Grains.Runs;

/// <summary>What the parts of a run grain share.</summary>
internal sealed record RunServices(
    Store Store, SiloSettings Settings, ClusterView Cluster, IGrainFactory Grains, TimeProvider Time,
    ILogger<RunGrain> Log);
