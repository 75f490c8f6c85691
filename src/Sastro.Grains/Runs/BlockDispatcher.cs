using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Grains.Cluster;
using Sastro.Grains.Scheduling;
using Sastro.Grains.Telemetry;
using Sastro.Grains.Trust;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Runs;

/// <summary>Fans a run's rounds out to oracle grains. This part decides what leaves, and the other takes in replies.</summary>
internal sealed partial class BlockDispatcher
{
    /// <summary>A block that may be deadly is copied only once it is far more likely to hang.</summary>
    private const double SuspectCopySeconds = 120;
    private readonly SlotMeter meter = new();
    private readonly RunScope run;
    private readonly RunBooks books;
    private readonly RunTelemetry? telemetry;
    private readonly DriverBell bell;
    private readonly BlockScheduler scheduler;
    private readonly SiloRoster roster;
    private readonly BlockCourier courier;
    private readonly FailureReview review;
    private readonly CrossCheck check;
    private readonly DeadlyCalls deadly;
    private (long Round, int Wave, int Rewinds)? wave;
    private bool mayHaveBanned;
    private bool released;

    public BlockDispatcher(RunScope run, RunBooks books, RunTelemetry? telemetry, DriverBell bell)
    {
        (this.run, this.books, this.telemetry, this.bell) = (run, books, telemetry, bell);
        scheduler = new(run.Services.Settings.MostCallsInBlock, BlockScheduler.Scatter(run.Key.Incarnation, 0));
        roster = new(run, scheduler);
        courier = new(run, roster, scheduler, Dispatch);
        check = new(run, roster, courier);
        review = new(run, roster, scheduler, courier) { Control = check.Reference };
        deadly = new(run, roster, scheduler, books);
    }

    /// <summary>Blocks that are out come back, but no new one leaves.</summary>
    public bool Paused { get; set; }

    /// <summary>The run has all its values, and none is in doubt.</summary>
    public bool IsFinished { get; private set; }

    public bool HasStarted => courier.HasStarted;

    public string? SimulatorLog => courier.SimulatorLog;

    /// <summary>What the run waits for, if that is more than its own calls.</summary>
    public string? Waiting =>
        roster.Usable.Count == 0 ? roster.Waiting
        : run.Progress.Ledger is null ? "waiting for a last check that all silos give the same values"
        : scheduler.Flights.Where(flight => flight.Waiting is not null).MinBy(flight => flight.SentAt)?.Waiting
            ?? deadly.Waiting ?? review.Waiting
            ?? (scheduler.Flights.FirstOrDefault(flight => roster[flight.Silo.Address].IsSilent) is { } stuck
                ? $"waiting for a call on silo {stuck.Silo.Address}, which does not answer"
            : scheduler.Flights.Count > 0 && scheduler.Flights.All(flight => flight.Queued)
                ? "waiting for a free slot"
            : null);

    public BlockInFlight[] InFlight =>
        [.. scheduler.Flights.Select(each => new BlockInFlight(each.Silo.Address, each.Request, each.Calls, each.IsAlone))];

    public SiloTrust? Trust =>
        run.Simulator is null || IsFinished ? null : deadly.Save(check.Save(new() { Version = roster.Version }));

    /// <summary>The number of blocks sent so far.</summary>
    public long Sent { get; private set; }

    /// <summary>Since this dispatcher began.</summary>
    public SlotTime SlotTime => meter.Read(scheduler.Flights, run.Now);

    public void Start()
    {
        roster.Update(run.Cluster.Silos());
        FollowLedger();
        foreach (BlockInFlight block in run.Progress.Ledger is null ? [] : run.Origin.InFlight)
        {
            if (roster[block.Silo] is { IsLive: true, Fault: null }
                && scheduler.Adopt(block.Silo, block.Request, block.Calls, run.Now) is { } flight)
            {
                flight.IsPlaced = block.IsAlone;
                Launch(flight);
            }
            else
            {
                run.RepeatedCalls += block.Calls.Count;
            }
        }

        Tick();

        // A silo's first run would otherwise leave the other silos idle until the next tick.
        run.Begin(async () =>
        {
            roster.Update(await run.Cluster.FreshSilosAsync());
            Dispatch();
        });
    }

    /// <summary>Takes note of silos that came or went, and of blocks that are late.</summary>
    public void Tick()
    {
        if (run.IsDetached)
        {
            return;
        }

        if (books.Expire())
        {
            Recall(_ => true);
            FollowLedger();
        }

        roster.Update(run.Cluster.Silos());

        // A catalog's simulator that has worked can be mended on a silo, or come back with another.
        run.Failure ??= run.Simulator is null || books.Calls == 0 ? roster.Hopeless : null;
        foreach (Flight lost in scheduler.Flights.Where(IsLost).ToArray())
        {
            Lose(lost);
        }

        deadly.Tick();
        courier.PingQuietSilos();
        RetrySilos();
        Dispatch();
        while (!Paused && scheduler.NextBackup(run.Now, MayCopy) is { } copy)
        {
            run.RepeatedCalls += copy.Calls.Count;
            Launch(copy);
        }
    }

    public void NoteSaved(RunRecord checkpoint) => deadly.NoteSaved(checkpoint.Trust);

    /// <summary>Ends the run's calls and simulators on every silo.</summary>
    public void Release()
    {
        released = true;
        run.Cluster.Release(run.Key);
    }

    /// <summary>The longer a call had been at work, the longer its silent silo is waited for.</summary>
    private bool IsLost(Flight flight) => roster[flight.Silo.Address] is var silo
        && (roster.IsGone(silo) || (silo.IsSilent && run.Now - silo.HeardAt > (silo.HeardAt - flight.SentAt) / 2));

    private bool MayCopy(Flight flight, SiloPace silo) => !flight.RunsAlone && !review.HasFailedOn(flight, silo)
        && (!flight.IsSuspect || run.Now - flight.SentAt > SuspectCopySeconds);

    /// <summary>Gives each silo that has been set aside for long enough another chance.</summary>
    private void RetrySilos()
    {
        foreach (SiloStanding silo in roster.SetAside.Where(silo => silo.RetryAt <= run.Now && !silo.IsRepeating).ToArray())
        {
            SiloFault fault = silo.Fault!;
            if (fault.Kind == FaultKind.Version || silo.IsQuiet || Paused)
            {
                continue;
            }

            if ((fault.Trial ?? review.Control) is not { } trial)
            {
                silo.Retries++;
                roster.TakeBack(silo, isMended: false);
                continue;
            }

            courier.Repeat(silo, trial, afresh: true, onReply: reply =>
            {
                silo.Retries++;
                if (silo.Fault == fault && reply?.Print is { } print
                    && (fault.Kind != FaultKind.Altered || print.Digest == trial.Print.Digest))
                {
                    check.Distrust(silo);
                    roster.TakeBack(silo, isMended: true);
                }
                else
                {
                    roster.PutAside(silo, silo.Fault!);
                }
            });
        }
    }

    /// <summary>Fills the free slots: first with the calls that settle a doubt, and then with the wave's own.</summary>
    private void Dispatch()
    {
        if (Paused || run.IsDetached || IsFinished)
        {
            return;
        }

        meter.Offer(scheduler.Slots, run.Now);
        do
        {
            SolverState? sound = check.Advance();
            Recall(flight => sound is not null || roster[flight.Silo.Address].Fault?.Kind == FaultKind.Altered);
            if (sound is not null)
            {
                books.Rewind(sound);
                FollowLedger();
            }
        }
        while (EnterSettledFailures());

        while (run.Progress.Ledger is not null && scheduler.Next(run.Now, deadly.MostCallsInBlock) is { } flight)
        {
            Launch(flight);
        }

        if (run.Progress.Ledger is null && check.IsSettled)
        {
            IsFinished = true;
            bell.Ring();
        }
    }

    /// <summary>Charges the run with the failures that are known to be the simulator's. Returns whether there were any.</summary>
    private bool EnterSettledFailures()
    {
        long before = books.Entries;
        while (run.Progress.Ledger is not null
            && (NextBanned() ?? deadly.Advance(Launch) ?? review.Advance(Launch)) is var (silo, request, failure))
        {
            mayHaveBanned = true;
            books.Enter(silo, request, failure);
            FollowLedger();
        }

        return books.Entries != before;

        (string, int, BlockResult)? NextBanned()
        {
            (string, int, BlockResult)? banned = mayHaveBanned ? deadly.NextBanned() : null;
            mayHaveBanned = banned is not null;
            return banned;
        }
    }

    /// <summary>Opens the ledger's wave in the scheduler, if it has moved on to another.</summary>
    private void FollowLedger()
    {
        (long, int, int) current = (run.Progress.Position.Round, run.Progress.Position.Wave, run.Rewinds);
        if (wave == current)
        {
            return;
        }

        if (wave is not null)
        {
            review.Clear();
            deadly.Clear();
        }

        (wave, mayHaveBanned) = (current, true);
        scheduler.OpenWave(run.Progress.Ledger);
    }

    /// <summary>Ends blocks whose values are no longer wanted.</summary>
    private void Recall(Func<Flight, bool> chosen)
    {
        foreach (Flight flight in scheduler.Flights.Where(chosen).ToArray())
        {
            courier.Withdraw(flight);
            Close(flight);
        }
    }

    private void Launch(Flight flight)
    {
        Sent++;
        (long round, int number) = run.Progress.Position;
        CallRange calls = flight.Calls;
        long attempt = flight.IsWithheld ? courier.NextAttempt() : run.Rewinds;
        BlockId id = new(run.Key, round, number, flight.Request, calls.Start, calls.End, attempt);
        flight.Order = BlockOrder.For(id, run.Origin.Plan.Seed, books.RequestAt(flight.Request)) with
        {
            TraceParent = telemetry?.ParentOfBlockOn(flight.Silo.Address),
            Records = books.KeepsRows,
            Prints = run.Simulator is not null,
        };
        bool awaitsCheckpoint = deadly.Screen(flight);
        run.Begin(() => FlyAsync(flight, awaitsCheckpoint));
    }
}
