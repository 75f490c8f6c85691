using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Grains.Cluster;

namespace Sastro.Grains.Oracles;

/// <summary>Holds nothing: a block lives at the silo's desk, so that it outlasts a lost message or a lost run grain.</summary>
[GrainType("oracle"), Reentrant, NamedSiloPlacement]
internal sealed class OracleGrain(BlockDesk desk) : Grain, IOracleGrain
{
    public Task<BlockReply> Evaluate(BlockOrder order, TimeSpan wait) => desk.EvaluateAsync(order, wait);

    public Task<bool> Withdraw(BlockId block, bool evenIfStarted) => Task.FromResult(desk.Withdraw(block, evenIfStarted));
}
