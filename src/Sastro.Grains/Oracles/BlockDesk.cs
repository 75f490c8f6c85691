using Sastro.Contracts;

namespace Sastro.Grains.Oracles;

/// <summary>Takes this silo's orders. An order that is repeated joins the block under way, and one that nobody asks for lapses.</summary>
internal sealed class BlockDesk : IDisposable
{
    /// <summary>Long enough for a lost run grain to come back on another silo and claim its blocks.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(2);
    private readonly Dictionary<BlockId, BlockJob> jobs = [];
    private readonly SiloSettings settings;
    private readonly SimulatorShelf shelf;
    private readonly SlotPool slots;
    private readonly TimeProvider time;
    private readonly ITimer sweeper;
    private bool closed;

    public BlockDesk(ILocalSiloDetails silo, SiloSettings settings, SimulatorShelf shelf, TimeProvider time)
    {
        (this.settings, this.shelf, this.time) = (settings, shelf, time);
        Address = silo.SiloAddress.ToParsableString();
        slots = new(settings, time);
        sweeper = time.CreateTimer(_ => Sweep(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    public string Address { get; }

    public SiloReport Report()
    {
        (int busy, int queued) = slots.Load();
        return new(Address, settings.Slots, busy, queued, closed);
    }

    public async Task<BlockReply> EvaluateAsync(BlockOrder order, TimeSpan wait)
    {
        BlockJob? job;
        try
        {
            job = Admit(order, await shelf.GetAsync(order.Id.Run));
        }
        catch (BadInputException refusal)
        {
            return new(BlockStatus.Unable) { Problem = refusal.Message };
        }
        catch (UnavailableException)
        {
            job = null;
        }

        BlockReply reply = job is null ? new(BlockStatus.Returned) : await AwaitAsync(job, wait).ConfigureAwait(false);
        return reply with { OtherLoad = slots.LoadBeside(order.Id.Run) };
    }

    public bool Withdraw(BlockId block, bool evenIfStarted)
    {
        lock (jobs)
        {
            if (!jobs.TryGetValue(block, out BlockJob? job) || !(slots.TryRemove(job) || evenIfStarted))
            {
                return false;
            }

            job.Dispose();
            return jobs.Remove(block);
        }
    }

    public void Release(RunKey run)
    {
        WithdrawAll(job => job.Order.Id.Run == run);
        _ = shelf.RemoveAsync(run);
    }

    public void Dispose()
    {
        closed = true;
        sweeper.Dispose();
        WithdrawAll(_ => true);
        slots.Dispose();
        shelf.Dispose();
    }

    private BlockJob? Admit(BlockOrder order, RunSimulator simulator)
    {
        lock (jobs)
        {
            if (!jobs.TryGetValue(order.Id, out BlockJob? job))
            {
                if (closed)
                {
                    return null;
                }

                slots.Add(jobs[order.Id] = job = new(order, simulator));
            }

            job.AskedAt = time.GetTimestamp();
            return job;
        }
    }

    private async Task<BlockReply> AwaitAsync(BlockJob job, TimeSpan wait)
    {
        await ((Task)job.Reply.WaitAsync(wait, time)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!job.Reply.IsCompleted)
        {
            return new(job.Started ? BlockStatus.Running : BlockStatus.Queued)
            {
                Log = job.Evaluator?.LogTail,
                Waiting = job.Evaluator?.Waiting,
            };
        }

        lock (jobs)
        {
            if (jobs.GetValueOrDefault(job.Order.Id) == job)
            {
                jobs.Remove(job.Order.Id);
            }
        }

        return await job.Reply.ConfigureAwait(false);
    }

    private void WithdrawAll(Func<BlockJob, bool> chosen)
    {
        lock (jobs)
        {
            foreach (BlockJob job in jobs.Values.Where(chosen).ToArray())
            {
                Withdraw(job.Order.Id, evenIfStarted: true);
            }
        }
    }

    private void Sweep()
    {
        WithdrawAll(job => time.GetElapsedTime(job.AskedAt) > Lease);
        shelf.Tidy();
    }
}
