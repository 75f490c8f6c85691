using Sastro.Contracts;
using Sastro.Core.Evaluation;

namespace Sastro.Grains.Oracles;

/// <summary>One block on this silo, from its order until its reply is fetched.</summary>
internal sealed class BlockJob(BlockOrder order, RunSimulator simulator) : IDisposable
{
    private readonly CancellationTokenSource cancellation = new();
    private readonly TaskCompletionSource<BlockReply> reply = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public BlockOrder Order => order;

    public RunSimulator Simulator => simulator;

    public Task<BlockReply> Reply => reply.Task;

    public CancellationToken Cancellation => cancellation.Token;

    public bool Started { get; set; }

    /// <summary>Set once a slot has its hold on the simulator.</summary>
    public IEvaluator? Evaluator { get; set; }

    /// <summary>When a run grain last asked for it.</summary>
    public long AskedAt { get; set; }

    /// <summary>Its reply has been sent at least once.</summary>
    public bool Fetched { get; set; }

    public void Finish(BlockReply outcome) => reply.TrySetResult(outcome);

    /// <summary>Hands the block back and ends its calls. The token stays usable, since a slot may still hold it.</summary>
    public void Dispose()
    {
        if (reply.TrySetResult(new(BlockStatus.Returned)))
        {
            _ = cancellation.CancelAsync();
        }
    }
}
