using Sastro.Contracts;
using Sastro.Grains.Scheduling;
using Sastro.Grains.Trust;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Grains.Runs;

/// <summary>Carries orders to silos and follows them up, and so is the first to know of a silo that has fallen silent.</summary>
/// <param name="run">The run.</param>
/// <param name="roster">Is told who answers.</param>
/// <param name="scheduler">Knows where a waiting block would be better off.</param>
/// <param name="onNews">Called when a ping or a repeated call has come back.</param>
internal sealed class BlockCourier(RunScope run, SiloRoster roster, BlockScheduler scheduler, Action onNews)
{
    private const int MostMisses = 3;
    private const double LongestStartSeconds = 300;
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    /// <summary>How late an answer may be. Orleans would wait 30 s, and a whole round with it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2.5);

    private long attempt = run.Services.Time.GetUtcNow().Ticks;

    /// <summary>Whether any block has had a slot.</summary>
    public bool HasStarted { get; private set; }

    public string? SimulatorLog { get; private set; }

    /// <summary>A silo remembers its replies by their ids, so each repeat needs one that no driver has used.</summary>
    public long NextAttempt() => ++attempt;

    /// <summary>Asks until the block is done or handed back. Null if its silo does not answer.</summary>
    public async Task<BlockReply?> FollowAsync(Flight flight)
    {
        (IOracleGrain oracle, SiloStanding silo) = (OracleOf(flight), roster[flight.Silo.Address]);
        int misses = 0;
        for (TimeSpan wait = FirstWait; IsOpen(flight) && misses < MostMisses; wait *= wait < LongestWait ? 2 : 1)
        {
            try
            {
                BlockReply reply = await InTime(silo, oracle.Evaluate(flight.Order!, wait), wait);
                roster.Hear(silo);
                flight.Silo.NoteOtherLoad(reply.OtherLoad, run.Now);
                HasStarted |= reply.Status is BlockStatus.Running or BlockStatus.Done;
                (flight.Queued, flight.Waiting, misses) = (reply.Status == BlockStatus.Queued, reply.Waiting, 0);
                SimulatorLog = string.IsNullOrEmpty(reply.Log) || silo.Fault is not null ? SimulatorLog : reply.Log;
                if (!reply.IsPending)
                {
                    return reply;
                }

                bool givesUp = flight.Beaten && run.Now - flight.SentAt > LongestStartSeconds;
                bool moves = flight is { Queued: true, IsPlaced: false } && scheduler.IdleSiloBeside(flight, run.Now) is not null;
                if ((givesUp || moves) && await InTime(silo, oracle.Withdraw(flight.Order!.Id, evenIfStarted: givesUp)))
                {
                    return new(BlockStatus.Returned);
                }
            }
            catch (TimeoutException) when (run.Now - silo.HeardAt >= Grace.TotalSeconds && silo.Address != run.Cluster.Self)
            {
                // A ping shows whether it is the silo, or only the message, that was lost.
                roster.Miss(silo);
                PingQuietSilos();
                await Task.Delay(Pause, run.Services.Time);
            }
            catch (Exception error)
            {
                // Whatever one silo throws, the others may do better.
                if (!ClusterFaults.IsPassing(error))
                {
                    Log.SolverFault(run.Services.Log, run.Key.Id, error);
                }

                misses++;
                await Task.Delay(Pause, run.Services.Time);
            }
        }

        return null;
    }

    /// <summary>Waits until the block's silo runs nothing else, and is kept for it. False if the silo does not answer.</summary>
    public async Task<bool> ReserveAsync(Flight flight)
    {
        try
        {
            while (IsOpen(flight) && !await InTime(roster[flight.Silo.Address], OracleOf(flight).Reserve(flight.Order!.Id)))
            {
                await Task.Delay(Pause, run.Services.Time);
            }

            return true;
        }
        catch (Exception error) when (ClusterFaults.IsPassing(error))
        {
            roster.Miss(roster[flight.Silo.Address]);
            return false;
        }
    }

    /// <summary>Has a silo make a call again that the run has had already. The run is not charged for it.</summary>
    /// <param name="silo">Where.</param>
    /// <param name="call">The call.</param>
    /// <param name="onReply">Is given the reply, or null if there was none.</param>
    /// <param name="afresh">The silo first ends the run's simulators, since their files may have been mended.</param>
    public void Repeat(SiloStanding silo, KnownCall call, Action<BlockReply?> onReply, bool afresh = false)
    {
        BlockId id = new(run.Key, -1, 0, 0, call.Print.Draw, call.Print.Draw + 1, NextAttempt());
        Flight flight = new(silo.Pace, -1, 0, new(id.Start, id.End), run.Now)
        {
            Order = BlockOrder.For(id, run.Origin.Plan.Seed, call.Request) with { Prints = true, Afresh = afresh },
            IsPlaced = true,
        };
        run.RepeatedCalls++;
        (silo.Pace.InFlight, silo.IsRepeating) = (silo.Pace.InFlight + 1, true);
        run.Begin(async () =>
        {
            BlockReply? reply = await FollowAsync(flight);
            (silo.Pace.InFlight, silo.IsRepeating) = (silo.Pace.InFlight - 1, false);
            if (!run.IsDetached)
            {
                if (reply?.Print is not null)
                {
                    roster.NoteValue(silo, flight.SentAt);
                }

                onReply(reply);
                onNews();
            }
        });
    }

    public void Withdraw(Flight flight) => OracleOf(flight).Withdraw(flight.Order!.Id, evenIfStarted: true).Ignore();

    public void PingQuietSilos()
    {
        foreach (SiloStanding silo in roster.All.Where(silo => silo is { IsLive: true, IsQuiet: true, IsBeingPinged: false }))
        {
            silo.IsBeingPinged = true;
            run.Begin(() => PingAsync(silo));
        }
    }

    private bool IsOpen(Flight flight) => !flight.Over && !run.IsDetached && roster[flight.Silo.Address].IsLive;

    /// <summary>The driver's own silo is never late: if it stands still, so does the driver's clock.</summary>
    private Task<T> InTime<T>(SiloStanding silo, Task<T> answer, TimeSpan wait = default) =>
        silo.Address == run.Cluster.Self ? answer : answer.WaitAsync(wait + Grace, run.Services.Time);

    private async Task PingAsync(SiloStanding silo)
    {
        // The caller is still walking the roster.
        await Task.Yield();
        try
        {
            await InTime(silo, run.Cluster.Agent(silo.Address).Describe());
            roster.Hear(silo);
        }
        catch (Exception error) when (ClusterFaults.IsPassing(error))
        {
            // A silo that refuses at once has ended, which is the ordinary life of a cluster.
            if (silo is { IsQuiet: true, IsSilent: false } && error is TimeoutException && !run.IsDetached)
            {
                roster.Name(silo, FaultKind.Silent, "stopped answering, and its calls went to other silos. It may be frozen, "
                    + "overloaded or cut off.");
            }

            silo.IsSilent = silo.IsQuiet;
        }

        silo.IsBeingPinged = false;
        onNews();
    }

    private IOracleGrain OracleOf(Flight flight) => run.Cluster.Oracle(flight.Silo.Address, flight.Request < 0
        ? $"{run.Key.Id}/check"
        : Invariant($"{run.Key.Id}/point-{flight.Request}/block-{flight.Ordinal}"));
}
