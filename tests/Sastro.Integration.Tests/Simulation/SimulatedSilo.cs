using Sastro.Contracts;
using Sastro.Grains.Cluster;

namespace Sastro.Integration.Tests.Simulation;

/// <summary>One silo, and the cluster as it sees it: through messages that behave as Orleans' do on a bad network.</summary>
internal sealed class SimulatedSilo : ICluster
{
    private const double ResponseTimeout = 30;
    private readonly Dictionary<string, SiloReport> reports = [];
    private readonly SimulatedCluster world;
    private double refreshedAt = double.NegativeInfinity;

    public SimulatedSilo(SimulatedCluster world, int machine, string address)
    {
        (this.world, Machine, Address, Process) = (world, machine, address, new(world.Time));
        Slots = new(world, this);
    }

    public int Machine { get; }

    public string Address { get; }

    public string Self => Address;

    public SimulatedProcess Process { get; }

    public SimulatedSlots Slots { get; }

    public Health Health => world.Machines[Machine];

    public bool IsCutOff { get; set; }

    /// <summary>The membership table says so.</summary>
    public bool IsDead { get; set; }

    public IReadOnlySet<string> Live() => Others().Select(silo => silo.Address).Append(Address).ToHashSet();

    public IReadOnlyList<SiloReport> Silos()
    {
        if (world.Time.Now - refreshedAt > 2)
        {
            refreshedAt = world.Time.Now;
            _ = Task.WhenAll(Others().Select(AskAsync));
        }

        return [Slots.Report, .. Others().Select(silo => reports.GetValueOrDefault(silo.Address)).OfType<SiloReport>()];
    }

    public async Task<IReadOnlyList<SiloReport>> FreshSilosAsync()
    {
        await Task.WhenAny(Task.WhenAll(Others().Select(AskAsync)), Task.Delay(TimeSpan.FromSeconds(2), world.Time));
        return Silos();
    }

    public ISiloAgentGrain Agent(string silo) => new Reference(this, world.SiloAt(silo));

    public IOracleGrain Oracle(string silo, string name) => new Reference(this, world.SiloAt(silo));

    private IEnumerable<SimulatedSilo> Others() => world.Silos.Where(silo => silo != this && !silo.IsDead);

    private async Task AskAsync(SimulatedSilo silo)
    {
        try
        {
            reports[silo.Address] = await Agent(silo.Address).Describe();
        }
        catch (Exception error) when (ClusterFaults.IsPassing(error))
        {
            // The next look asks again.
        }
    }

    private Task<T> Send<T>(SimulatedSilo to, Func<Task<T>> handle)
    {
        TaskCompletionSource<T> reply = new();
        bool isRefused = to != this && (to.IsDead || IsDead || (to.Process.HasEnded && !to.IsCutOff && !IsCutOff));
        Process.After(isRefused ? 0.001 : ResponseTimeout,
            () => reply.TrySetException(isRefused ? new OperationCanceledException("It is gone.") : new TimeoutException()));
        if (!isRefused)
        {
            Carry(to, () => _ = AnswerAsync());
        }

        return reply.Task;

        async Task AnswerAsync()
        {
            T answer = await handle();
            to.Carry(this, () => reply.TrySetResult(answer));
        }
    }

    private void Carry(SimulatedSilo to, Action arrive)
    {
        double chance = to == this ? 0 : world.Schedule.MessageFaults;
        if (to != this && (IsCutOff || to.IsCutOff || world.Strikes("lost message", chance)))
        {
            return;
        }

        to.Process.After(world.Random.NextDouble() * (world.Strikes("late message", chance) ? 8 : 0.002), arrive);
        if (world.Strikes("repeated message", chance))
        {
            to.Process.After(world.Random.NextDouble() * 3, arrive);
        }
    }

    private sealed class Reference(SimulatedSilo from, SimulatedSilo to) : IOracleGrain, ISiloAgentGrain
    {
        public Task<BlockReply> Evaluate(BlockOrder order, TimeSpan wait) => from.Send(to, () => to.Slots.Evaluate(order, wait));

        public Task<bool> Reserve(BlockId block) => from.Send(to, () => to.Slots.Reserve(block));

        public Task<bool> Withdraw(BlockId block, bool evenIfStarted) =>
            from.Send(to, () => to.Slots.Withdraw(block, evenIfStarted));

        public Task<SiloReport> Describe() => from.Send(to, to.Slots.Describe);

        public Task<Answer> Prepare(Submission submission) => from.Send(to, () => to.Slots.Prepare(submission));

        public Task Complain(string simulator, string complaint) => Tell(() => to.Slots.Complain(simulator, complaint));

        public Task Release(RunKey run) => Tell(() => to.Slots.Release(run));

        private Task<Task> Tell(Func<Task> handle) => from.Send(to, () => Task.FromResult(handle()));
    }
}
