using Orleans.GrainDirectory;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Sastro.Grains.Cluster;

/// <summary>
/// Puts a grain on the silo that its key starts with. The run grain knows which silos have free slots, whereas Orleans'
/// own placement sends a whole burst of new grains to one silo.
/// </summary>
[GenerateSerializer, Immutable, Alias("named-silo")]
internal sealed class NamedSiloPlacement : PlacementStrategy
{
    // The key says where the grain is, so the directory has nothing to add.
    public override bool IsUsingGrainDirectory => false;

    public static string Key(string silo, string name) => $"{silo}|{name}";
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class NamedSiloPlacementAttribute() : PlacementAttribute(new NamedSiloPlacement());

internal sealed class NamedSiloDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var silo = SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString().Split('|')[0]);
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo)
            : throw new SiloUnavailableException($"The silo {silo} is not in the cluster.");
    }
}

/// <summary>
/// Orleans looks a grain up before it places it, even one that is never registered. Its own directory is spread over the silos,
/// so one frozen silo would hold up the orders to all the others.
/// </summary>
internal sealed class EmptyDirectory : IGrainDirectory
{
    public const string Name = "empty";

    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(null);

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
}
