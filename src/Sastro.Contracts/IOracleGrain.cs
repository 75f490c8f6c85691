namespace Sastro.Contracts;

/// <summary>Evaluates one stratum block at one interpolation point, on the silo that its key names.</summary>
[Alias("oracle")]
internal interface IOracleGrain : IGrainWithStringKey
{
    /// <summary>
    /// Starts the block unless it is under way, and waits for it, but not past <paramref name="wait"/>. A caller asks
    /// again until the block is done, so no message is open for as long as a slow simulator takes.
    /// </summary>
    [Alias("evaluate")]
    Task<BlockReply> Evaluate(BlockOrder order, TimeSpan wait);

    /// <summary>
    /// Keeps the silo from starting any other block for a few seconds, and then while this one runs. Returns whether it is idle.
    /// </summary>
    [Alias("reserve")]
    Task<bool> Reserve(BlockId block);

    /// <summary>Takes the block back if it still waits for a slot, or ends its calls too. Returns whether it did.</summary>
    [Alias("withdraw")]
    Task<bool> Withdraw(BlockId block, bool evenIfStarted);
}
