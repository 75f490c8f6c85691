using Sastro.Contracts;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Grains.Cluster;
using Sastro.Grains.Scheduling;
using Sastro.Grains.Telemetry;
using Sastro.Storage.Calls;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>
/// Fans a run's rounds out to oracle grains and gathers their statistics. It lives on the run grain's scheduler.
/// </summary>
/// <param name="run">The run.</param>
/// <param name="simulator">The catalog entry that it needs.</param>
/// <param name="progress">Its state, which every result moves on.</param>
/// <param name="services">The silo.</param>
/// <param name="onProgress">Told of each result, with the iteration that it finished, if any.</param>
internal sealed class BlockDispatcher(
    RunKey run, string? simulator, RunProgress progress, RunServices services, Action<IterationRecord?> onProgress)
{
    private const double RestSeconds = 1;
    private const double LongestStartSeconds = 300;
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);
    private readonly BlockScheduler scheduler = new(services.Settings.MostCallsInBlock, run.GetHashCode());
    private readonly long origin = services.Time.GetTimestamp();
    private readonly SlotMeter meter = new();
    private bool detached;
    private bool released;

    /// <summary>Blocks that are out come back, but no new one leaves.</summary>
    public bool Paused { get; set; }

    public RunTelemetry? Telemetry { get; init; }

    public CallRecorder? Recorder { get; init; }

    /// <summary>Whether any block has had a slot.</summary>
    public bool HasStarted { get; private set; }

    public long RepeatedCalls { get; private set; }

    /// <summary>Why the run cannot go on.</summary>
    public string? Failure { get; private set; }

    public string? SimulatorLog { get; private set; }

    /// <summary>The warning of the block that has been out longest, among those that have one.</summary>
    public string? Waiting =>
        scheduler.Flights.Where(flight => flight.Waiting is not null).MinBy(flight => flight.SentAt)?.Waiting;

    public bool HasSilos => scheduler.HasSilos;

    public BlockInFlight[] InFlight =>
        [.. scheduler.Flights.Select(flight => new BlockInFlight(flight.Silo.Address, flight.Request, flight.Calls))];

    /// <summary>The number of blocks sent so far.</summary>
    public long Sent { get; private set; }

    /// <summary>Since this dispatcher began.</summary>
    public SlotTime SlotTime => meter.Read(scheduler.Flights, Now);

    private double Now => services.Time.GetElapsedTime(origin).TotalSeconds;

    public void Start(IEnumerable<BlockInFlight> leftBehind)
    {
        if (progress.Ledger is not { } ledger)
        {
            return;
        }

        scheduler.OpenWave(ledger);
        IReadOnlySet<string> live = services.Cluster.Live();
        foreach (BlockInFlight block in leftBehind)
        {
            if (live.Contains(block.Silo) && scheduler.Adopt(block.Silo, block.Request, block.Calls, Now) is { } flight)
            {
                _ = FlyAsync(flight);
            }
            else
            {
                RepeatedCalls += block.Calls.Count;
            }
        }

        Tick();
        _ = MeetSilosAsync();
    }

    /// <summary>Takes note of silos that came or went, and of blocks that are late.</summary>
    public void Tick()
    {
        if (detached)
        {
            return;
        }

        Expire();
        UseSilos(services.Cluster.Silos());
        Failure ??= scheduler.Hopeless;
        IReadOnlySet<string> live = services.Cluster.Live();
        foreach (Flight lost in scheduler.Flights.Where(flight => !live.Contains(flight.Silo.Address)).ToArray())
        {
            Lose(lost);
        }

        Dispatch();
        while (!Paused && scheduler.NextBackup(Now) is { } copy)
        {
            RepeatedCalls += copy.Calls.Count;
            _ = FlyAsync(copy);
        }
    }

    /// <summary>Stops listening to the blocks that are out. They run on, for another activation to claim.</summary>
    public void Detach() => Paused = detached = true;

    /// <summary>Ends the run's calls and simulators on every silo.</summary>
    public void Release()
    {
        released = true;
        services.Cluster.Release(run);
    }

    /// <summary>A silo's first run would otherwise leave the other silos idle until the next tick.</summary>
    private async Task MeetSilosAsync()
    {
        UseSilos(await services.Cluster.FreshSilosAsync());
        Dispatch();
    }

    private void UseSilos(IEnumerable<SiloReport> silos)
    {
        scheduler.UseSilos(silos.Where(silo => !silo.Draining && (simulator is null || silo.Simulators.Contains(simulator))));
        meter.Offer(scheduler.Slots, Now);
    }

    /// <summary>Ends the calls of a round that the time limit has cut off.</summary>
    private void Expire()
    {
        (Flight Flight, BlockId Id)[] flights =
            progress.State.Pace is null ? [] : [.. scheduler.Flights.Select(each => (each, IdOf(each)))];
        if (!progress.Expire())
        {
            return;
        }

        foreach ((Flight flight, BlockId id) in flights)
        {
            OracleOf(flight).Withdraw(id, evenIfStarted: true).Ignore();
            scheduler.Close(flight, sameWave: false);
        }

        if (progress.Ledger is { } next)
        {
            scheduler.OpenWave(next);
        }

        onProgress(null);
    }

    private void Dispatch()
    {
        while (!Paused && progress.Ledger is not null && scheduler.Next(Now) is { } flight)
        {
            _ = FlyAsync(flight);
        }
    }

    private async Task FlyAsync(Flight flight)
    {
        try
        {
            Sent++;
            var order =
                BlockOrder.For(IdOf(flight), progress.Coordinator.Plan.Seed, progress.Ledger!.Round.Requests[flight.Request]);
            order = order with
            {
                TraceParent = Telemetry?.ParentOfBlockOn(flight.Silo.Address),
                Records = Recorder is { IsFull: false },
            };
            BlockReply? reply = await FollowAsync(flight, order);
            if (!flight.Over && !detached)
            {
                Land(flight, reply);
                Dispatch();
            }
            else if (released && reply?.Status != BlockStatus.Returned)
            {
                // The release may have overtaken this order, which then started a simulator anew.
                services.Grains.GetGrain<ISiloAgentGrain>(flight.Silo.Address).Release(run).Ignore();
            }
        }
        catch (Exception fault)
        {
            Log.SolverFault(services.Log, run.Id, fault);
            Failure = RunLifecycle.Describe(fault);
            Detach();
        }
    }

    /// <summary>Asks until the block is done or handed back. Null if its silo does not answer.</summary>
    private async Task<BlockReply?> FollowAsync(Flight flight, BlockOrder order)
    {
        IOracleGrain oracle = OracleOf(flight);
        int misses = 0;
        for (TimeSpan wait = FirstWait; !flight.Over && !detached && misses < 3; wait *= wait < LongestWait ? 2 : 1)
        {
            try
            {
                BlockReply reply = await oracle.Evaluate(order, wait);
                flight.Silo.NoteOtherLoad(reply.OtherLoad, Now);
                HasStarted |= reply.Status is BlockStatus.Running or BlockStatus.Done;
                (flight.Queued, flight.Waiting, misses) = (reply.Status == BlockStatus.Queued, reply.Waiting, 0);
                SimulatorLog = string.IsNullOrEmpty(reply.Log) ? SimulatorLog : reply.Log;
                if (!reply.IsPending)
                {
                    return reply;
                }

                bool givesUp = flight.Beaten && Now - flight.SentAt > LongestStartSeconds;
                bool moves = flight.Queued && scheduler.IdleSiloBeside(flight, Now) is not null;
                if ((givesUp || moves) && await oracle.Withdraw(order.Id, evenIfStarted: givesUp))
                {
                    return new(BlockStatus.Returned);
                }
            }
            catch (Exception error)
            {
                // Whatever one silo throws, the others may do better.
                if (!ClusterFaults.IsPassing(error))
                {
                    Log.SolverFault(services.Log, run.Id, error);
                }

                misses++;
                await Task.Delay(TimeSpan.FromMilliseconds(200), services.Time);
            }
        }

        return null;
    }

    private void Land(Flight flight, BlockReply? reply)
    {
        if (flight.Beaten)
        {
            scheduler.Retire(flight, reply, Now);
        }
        else if (reply is null)
        {
            Lose(flight);
        }
        else if (reply.Status == BlockStatus.Done)
        {
            Gather(flight, reply);
        }
        else
        {
            RepeatedCalls += Math.Max(0, reply.End - flight.Calls.Start);
            flight.Silo.Unable = reply.Problem;
            flight.Silo.RestsUntil = Now + RestSeconds;
            scheduler.Close(flight, sameWave: true);
        }
    }

    private void Lose(Flight flight)
    {
        RepeatedCalls += flight.Queued || flight.Copy is not null ? 0 : flight.Calls.Count;
        flight.Silo.RestsUntil = Now + RestSeconds;
        scheduler.Close(flight, sameWave: true);
    }

    private void Gather(Flight flight, BlockReply reply)
    {
        if (scheduler.Arrive(flight, reply, Now) is { } beaten)
        {
            OracleOf(beaten).Withdraw(IdOf(beaten), evenIfStarted: true).Ignore();
        }

        meter.Use(reply.Seconds);
        (long, int) position = progress.Position;
        CallBatch? calls = reply.Rows is not { } rows ? null : new(
            progress.State.Waits + progress.Position.Wave + 1, flight.Request, new(flight.Calls.Start, reply.End),
            flight.Silo.Address, progress.Ledger!.Round.Requests[flight.Request].Point, rows);
        (IReadOnlyList<CallRange> charged, IterationRecord? finished) =
            progress.Record(flight.Request, reply.ToResult(flight.Calls.Start));
        foreach (CallRange range in calls is null ? [] : charged)
        {
            Recorder?.Add(calls!.Within(range));
        }

        scheduler.Close(flight, sameWave: progress.Position == position);
        if (progress.Position != position && progress.Ledger is { } next)
        {
            scheduler.OpenWave(next);
        }

        Telemetry?.Gathered(reply, reply.End - flight.Calls.Start);
        onProgress(finished);
    }

    private BlockId IdOf(Flight flight) =>
        new(run, progress.Position.Round, progress.Position.Wave, flight.Request, flight.Calls.Start, flight.Calls.End);

    private IOracleGrain OracleOf(Flight flight) => services.Grains.GetGrain<IOracleGrain>(
        NamedSiloPlacement.Key(flight.Silo.Address, Invariant($"{run.Id}/point-{flight.Request}/block-{flight.Ordinal}")));
}
