using Orleans.Concurrency;
using Orleans.GrainDirectory;
using Sastro.Contracts;
using Sastro.Grains.Cluster;

namespace Sastro.Grains.Oracles;

/// <summary>
/// Holds nothing: a block lives at the silo's executor, so that it outlasts a lost message or a lost run grain.
/// </summary>
[GrainType("oracle"), Reentrant, NamedSiloPlacement, GrainDirectory(EmptyDirectory.Name)]
internal sealed class OracleGrain(BlockExecutor executor) : Grain, IOracleGrain, IIncomingGrainCallFilter
{
    /// <summary>An order names any point and any size, past every limit of a run file, so a client may not give one.</summary>
    public Task Invoke(IIncomingGrainCallContext context) => context.SourceId?.IsClient() == false
        ? context.Invoke()
        : throw new InvalidOperationException("Only a run grain may order blocks.");

    public Task<BlockReply> Evaluate(BlockOrder order, TimeSpan wait) => executor.EvaluateAsync(order, wait);

    public Task<bool> Reserve(BlockId block) => Task.FromResult(executor.Reserve(block));

    public Task<bool> Withdraw(BlockId block, bool evenIfStarted) => Task.FromResult(executor.Withdraw(block, evenIfStarted));
}
