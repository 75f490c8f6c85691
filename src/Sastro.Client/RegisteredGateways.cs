using Orleans.Messaging;
using Sastro.Storage.Cluster;

namespace Sastro.Client;

/// <summary>The gateways of the silos that are really alive, on any store.</summary>
internal sealed class RegisteredGateways(SiloRegister silos) : IGatewayListProvider
{
    public static readonly TimeSpan Staleness = TimeSpan.FromSeconds(3);

    public TimeSpan MaxStaleness => Staleness;

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways() => [.. (await silos.ServingAsync()).Select(silo => silo.Gateway!)];
}
