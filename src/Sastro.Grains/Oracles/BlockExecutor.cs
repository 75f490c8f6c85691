using System.Collections.Concurrent;
using Sastro.Contracts;
using Sastro.Text;

namespace Sastro.Grains.Oracles;

/// <summary>
/// Takes this silo's orders. An order that is repeated joins the block under way, and one that nobody asks for lapses.
/// </summary>
internal sealed class BlockExecutor : IDisposable
{
    /// <summary>Long enough for a lost run grain to come back on another silo and claim its blocks.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(2);

    /// <summary>
    /// A reply may be lost with its run grain, so one that was dear is kept until the next activation has had its chance.
    /// </summary>
    private static readonly TimeSpan ReplyKept = TimeSpan.FromSeconds(30);
    private static readonly string Process = $"process {UserText.Number(Environment.ProcessId)} on {Environment.MachineName}";
    private readonly Dictionary<BlockId, BlockJob> jobs = [];
    private readonly ConcurrentDictionary<string, string> complaints = new();
    private readonly SiloSettings settings;
    private readonly SimulatorCache simulators;
    private readonly SlotPool slots;
    private readonly TimeProvider time;
    private readonly ITimer sweeper;
    private bool closed;

    public BlockExecutor(ILocalSiloDetails silo, SiloSettings settings, SimulatorCache simulators, TimeProvider time)
    {
        (this.settings, this.simulators, this.time) = (settings, simulators, time);
        Address = silo.SiloAddress.ToParsableString();
        slots = new(settings, time);
        sweeper = time.CreateTimer(_ => Sweep(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    public string Address { get; }

    public SiloReport Report()
    {
        (int busy, int queued) = slots.Load();
        return new(Address, settings.Slots, busy, queued, slots.Calls, closed, [.. settings.Catalog.Names])
        {
            Process = Process,
            Versions = settings.Catalog.Versions,
            Uncompared = [.. settings.Catalog.Uncompared],
            Complaints = complaints.IsEmpty ? null : new(complaints),
        };
    }

    /// <summary>Keeps what a run holds against this silo, for its operator to see.</summary>
    public void Complain(string simulator, string? complaint)
    {
        if (complaint is null)
        {
            complaints.TryRemove(simulator, out _);
        }
        else if (settings.Catalog.Names.Contains(simulator))
        {
            complaints[simulator] = UserText.Shorten(complaint, 1000);
        }
    }

    public bool Reserve(BlockId block) => slots.Reserve(block);

    public async Task<BlockReply> EvaluateAsync(BlockOrder order, TimeSpan wait)
    {
        BlockJob? job;
        try
        {
            // Fetching a large data set takes long, and a silo that does not answer in time is taken for frozen.
            Task<RunSimulator> loading = simulators.GetAsync(order.Id.Run);
            if (!loading.IsCompleted && await Task.WhenAny(loading, Task.Delay(wait, time)) != loading)
            {
                loading.Ignore();
                return new(BlockStatus.Running);
            }

            job = Admit(order, await loading);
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
        _ = simulators.RemoveAsync(run);
    }

    /// <summary>
    /// Takes no more blocks, and returns when those that have a slot are done and their replies have been fetched.
    /// </summary>
    public async Task DrainAsync()
    {
        closed = slots.Hurry = true;
        WithdrawAll(_ => true, evenIfStarted: false);
        for (int unclaimed = 0; unclaimed < 50; await Task.Delay(TimeSpan.FromMilliseconds(100), time))
        {
            lock (jobs)
            {
                if (jobs.Values.All(job => job.Fetched))
                {
                    return;
                }

                unclaimed += jobs.Values.All(job => job.Reply.IsCompleted) ? 1 : 0;
            }
        }
    }

    public void Dispose()
    {
        closed = true;
        sweeper.Dispose();
        WithdrawAll(_ => true);
        slots.Dispose();
        simulators.Dispose();
    }

    private BlockJob? Admit(BlockOrder order, RunSimulator simulator)
    {
        lock (jobs)
        {
            // After a resume with a larger budget, an id can name other calls than it did before.
            if (!jobs.TryGetValue(order.Id, out BlockJob? job) || !job.Order.AsksTheSameAs(order))
            {
                Withdraw(order.Id, evenIfStarted: true);
                if (closed)
                {
                    return null;
                }

                if (order.Afresh)
                {
                    WithdrawAll(other => other.Order.Id.Run == order.Id.Run);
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

        BlockReply reply = await job.Reply.ConfigureAwait(false);
        bool dear = reply.Status == BlockStatus.Done && job.Simulator.Problem.RunsUsersCode && !settings.IsEmbedded;
        lock (jobs)
        {
            job.Fetched = true;
            if (!dear && jobs.GetValueOrDefault(job.Order.Id) == job)
            {
                jobs.Remove(job.Order.Id);
            }
        }

        return reply;
    }

    private void WithdrawAll(Func<BlockJob, bool> chosen, bool evenIfStarted = true)
    {
        lock (jobs)
        {
            foreach (BlockJob job in jobs.Values.Where(chosen).ToArray())
            {
                Withdraw(job.Order.Id, evenIfStarted);
            }
        }
    }

    private void Sweep()
    {
        WithdrawAll(job => time.GetElapsedTime(job.AskedAt) > (job.Fetched ? ReplyKept : Lease));
        slots.EndLapsedReservation();
        simulators.Tidy();
    }
}
