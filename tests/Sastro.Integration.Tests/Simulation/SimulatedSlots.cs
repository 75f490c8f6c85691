using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Grains.Oracles;

namespace Sastro.Integration.Tests.Simulation;

/// <summary>
/// Stands in for <see cref="BlockExecutor"/>, whose slots are threads. Its queue and its calls are the real ones, but a block
/// takes simulated time.
/// </summary>
internal sealed class SimulatedSlots(SimulatedCluster world, SimulatedSilo silo) : IOracleGrain, ISiloAgentGrain
{
    private readonly Dictionary<BlockId, (BlockJob Job, List<Action> Askers)> jobs = [];
    private readonly Dictionary<string, string> complaints = [];
    private readonly FairQueue queue = new();
    private readonly HashSet<BlockJob> running = [];
    private readonly Model model = world.CreateModel(() => silo.Health);
    private double reservedAt;

    public int Busy => queue.Running;

    public SiloReport Report => new(
        silo.Address, world.Schedule.Slots, Busy, queue.Queued, 0, false, [SimulatedCluster.Simulator])
    {
        Versions = new() { [SimulatedCluster.Simulator] = silo.Health == Health.OtherVersion ? "2" : "1" },
        Complaints = new(complaints),
    };

    public Task<BlockReply> Evaluate(BlockOrder order, TimeSpan wait)
    {
        if (silo.Health == Health.Missing)
        {
            return Task.FromResult(new BlockReply(BlockStatus.Unable) { Problem = "there is no file sim.py." });
        }

        if (!jobs.TryGetValue(order.Id, out (BlockJob Job, List<Action> Askers) entry) || !entry.Job.Order.AsksTheSameAs(order))
        {
            End(job => job.Order.Id == order.Id || order.Afresh);
            jobs[order.Id] = entry = (new(order, null), []);
            queue.Add(entry.Job);
            FillSlots();
        }

        TaskCompletionSource<BlockReply> reply = new();
        entry.Askers.Add(Answer);
        silo.Process.After(entry.Job.Reply.IsCompleted ? 0 : wait.TotalSeconds, Answer);
        return reply.Task;

        void Answer() => reply.TrySetResult(entry.Job.Reply.IsCompleted
            ? entry.Job.Reply.Result
            : new(entry.Job.Started ? BlockStatus.Running : BlockStatus.Queued));
    }

    public Task<bool> Reserve(BlockId block)
    {
        if ((queue.ReservedFor ??= block) != block)
        {
            return Task.FromResult(false);
        }

        double at = reservedAt = world.Time.Now;
        silo.Process.After(5, () =>
        {
            queue.ReservedFor = reservedAt == at && !queue.IsReservationInUse ? null : queue.ReservedFor;
            FillSlots();
        });
        return Task.FromResult(queue.Running == 0 || queue.IsReservationInUse);
    }

    public Task<bool> Withdraw(BlockId block, bool evenIfStarted) =>
        Task.FromResult(End(job => job.Order.Id == block && (evenIfStarted || !job.Started)));

    public Task<SiloReport> Describe() => Task.FromResult(Report);

    public Task<Answer> Prepare(Submission submission) => throw new NotSupportedException("The run is in the store already.");

    public Task Complain(string simulator, string complaint)
    {
        complaints.Remove(simulator);
        return Task.FromResult(complaint is not null && complaints.TryAdd(simulator, complaint));
    }

    public Task Release(RunKey run) => Task.FromResult(End(_ => true));

    private bool End(Func<BlockJob, bool> chosen)
    {
        (BlockJob Job, List<Action> Askers)[] ended = [.. jobs.Values.Where(entry => chosen(entry.Job))];
        foreach ((BlockJob job, List<Action> askers) in ended)
        {
            jobs.Remove(job.Order.Id);
            if (!queue.TryRemove(job) && running.Remove(job))
            {
                queue.Finish(job);
            }

            job.Finish(new(BlockStatus.Returned));
            askers.ForEach(answer => answer());
        }

        FillSlots();
        return ended.Length > 0;
    }

    private void FillSlots()
    {
        while (queue.Running < world.Schedule.Slots && queue.Take() is { } job)
        {
            running.Add(job);
            Start(job);
        }
    }

    private void Start(BlockJob job)
    {
        (BlockOrder order, double seconds) = (job.Order, 0);
        BlockResult result = new BlockRunner(model, world.Problem.Plan.NoiseDimensions).Run(
            order.Seed, order.ToRequest(), new(order.Id.Start, order.Id.End),
            () => (seconds += CallSeconds()) > 0.5 || model.MetDeadlyCall, default, order.Records, order.Prints);
        bool isDeadly = model.MetDeadlyCall;
        silo.Process.After(seconds, () =>
        {
            if (!running.Remove(job))
            {
                return;
            }

            if (isDeadly)
            {
                world.DieOfCall(silo);
                return;
            }

            queue.Finish(job);
            job.Finish(BlockReply.Of(result, seconds));
            jobs[order.Id].Askers.ForEach(answer => answer());
            FillSlots();
        });
    }

    private double CallSeconds() => silo.Health switch
    {
        Health.Broken => 0.002,
        Health.Hanging => 1e6,
        _ => world.Schedule.CallSeconds * (0.5 + world.Random.NextDouble()),
    };
}
