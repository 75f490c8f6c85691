using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Grains.Runs;
using Sastro.Grains.Scheduling;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Grains.Trust;

/// <summary>
/// Finds a call that takes its silo down. One that was out on two lost silos runs alone on a third, so that no other call is
/// blamed with it. If that silo is lost too, the call has failed, and is never made again.
/// </summary>
internal sealed class DeadlyCalls
{
    private const int MostDeadly = 10;

    /// <summary>A block under suspicion is this small, so that few calls have to run alone if it is lost again.</summary>
    private const long SuspectCalls = 64;

    /// <summary>A lost driver may have been so far ahead of its checkpoint.</summary>
    private const double AheadSeconds = 5;

    /// <summary>Beside a call of this length, waiting for a checkpoint costs nothing.</summary>
    private const double LongCallSeconds = 0.5;
    private readonly List<BlockInFlight> lost;
    private readonly List<DeadlyCall> deadly;
    private readonly List<(int Request, CallRange Calls)> isolated = [];
    private readonly RunScope run;
    private readonly SiloRoster roster;
    private readonly BlockScheduler scheduler;
    private readonly RunBooks books;
    private readonly (double Seconds, double Calls) aheadUntil;
    private string? lostDriver;
    private bool runsAhead;
    private bool isAheadSaved;
    private bool isStale = true;

    public DeadlyCalls(RunScope run, SiloRoster roster, BlockScheduler scheduler, RunBooks books)
    {
        (this.run, this.roster, this.scheduler, this.books) = (run, roster, scheduler, books);
        SiloTrust stored = run.Origin.Trust ?? new();
        (lost, deadly) = ([.. stored.Lost], [.. stored.Deadly]);
        foreach (BlockInFlight block in run.Simulator is null ? [] : run.Origin.InFlight)
        {
            if (!run.Cluster.Live().Contains(block.Silo))
            {
                NoteLoss(block, stored.LostDriver);
            }
        }

        lostDriver = stored.RunsAhead && run.Origin.Driver != run.Cluster.Self ? run.Origin.Driver : null;
        aheadUntil = (AheadSeconds, books.Calls * (1 + (AheadSeconds / Math.Max(1, run.Origin.Seconds))));
    }

    public long MostCallsInBlock => lost.Count > 0 || lostDriver is not null ? SuspectCalls : long.MaxValue;

    public string? Waiting => isolated.Count > 0 || scheduler.Flights.Any(flight => flight.RunsAlone)
        ? "waiting for calls that were out on two lost silos. Each now runs alone, to show whether it takes its silo down"
        : null;

    public SiloTrust Save(SiloTrust trust) =>
        trust with { Lost = [.. lost], Deadly = [.. deadly], RunsAhead = runsAhead, LostDriver = lostDriver };

    public void NoteSaved(SiloTrust? saved) => isAheadSaved = saved?.RunsAhead == true;

    public void Clear()
    {
        lost.Clear();
        isolated.Clear();
    }

    public void NoteLoss(Flight flight)
    {
        if (run.Simulator is not null)
        {
            NoteLoss(new(flight.Silo.Address, flight.Request, flight.Calls, flight.IsAlone), flight.LostDriver);
        }
    }

    /// <summary>A block has ended, and its calls may be waiting again.</summary>
    public void NoteLanding(Flight flight) => isStale |= flight.IsSuspect;

    /// <summary>Marks a block that is about to leave. Returns whether a checkpoint must list it first.</summary>
    public bool Screen(Flight flight)
    {
        if (run.Simulator is null)
        {
            return false;
        }

        int losses = LossesOf(flight.Request, flight.Calls).DistinctBy(block => block.Silo).Count();
        (flight.IsSuspect, flight.LostDriver) = (losses > 0 || lostDriver is not null, lostDriver);
        flight.RunsAlone = losses >= 2 && flight.IsPlaced;
        flight.Silo.IsReserved |= flight.RunsAlone;
        bool isHere = flight.Silo.Address == run.Cluster.Self;
        runsAhead |= isHere && flight.Silo.SecondsPerCall < LongCallSeconds;
        return losses > 0 || (isHere && (lostDriver is not null || !isAheadSaved));
    }

    /// <summary>Forgets the losses of silos that have answered again, and of calls that have a result.</summary>
    public void Tick()
    {
        isStale |= lost.RemoveAll(block => roster[block.Silo] is { IsLive: true, IsQuiet: false }
            || !books.OpenOf(block.Request, block.Calls).Any()) > 0;
        lostDriver = run.Now > aheadUntil.Seconds && books.Calls > aheadUntil.Calls ? null : lostDriver;
    }

    /// <summary>Sends off the calls that must run alone. Returns one that has been found to be deadly.</summary>
    public (string Silo, int Request, BlockResult Failure)? Advance(Action<Flight> launch)
    {
        if (isStale)
        {
            Isolate();
        }

        foreach ((int request, CallRange calls) in isolated.ToArray())
        {
            CallRange call = new(calls.Start, calls.Start + 1);
            BlockInFlight[] losses = [.. LossesOf(request, call)];
            string[] silos = [.. losses.Select(block => block.Silo).Distinct()];
            if (silos.Length >= 3 && losses.Any(block => block.IsAlone))
            {
                // Until all are known to be gone, one may yet answer.
                if (silos.All(silo => roster.IsGone(roster[silo])))
                {
                    Take(request, calls);
                    return (silos[^1], request, Convict(request, call.Start, silos));
                }
            }
            else if (roster.Usable.Where(silo => !silo.Pace.IsReserved && silo.Pace.RestsUntil <= run.Now)
                .MinBy(silo => (silo.Address == run.Cluster.Self, silo.Pace.InFlight)) is { } host)
            {
                Take(request, calls);
                Flight flight = scheduler.Send(host.Pace, request, call, run.Now);
                flight.IsPlaced = true;
                launch(flight);
            }
        }

        return null;
    }

    /// <summary>The failure of an open call that is known to be deadly. It is taken from the scheduler.</summary>
    public (string Silo, int Request, BlockResult Failure)? NextBanned()
    {
        foreach ((int request, CallRange open) in deadly.Count == 0 ? [] : run.Progress.Ledger!.Open)
        {
            SampleRequest sample = books.RequestAt(request);
            DeadlyCall[] here = [.. deadly.Where(call => call.Point.SequenceEqual(sample.Point))];

            // Two deadly calls with one cause stand for all that share it, or each would cost three silos more.
            bool isPointDeadly = here.Count(call => !call.OthersWorked) >= 2;
            int[] seeds =
            [
                .. here.Select(call => call.Seed),
                .. deadly.Where(call => call.OthersWorked).CountBy(call => call.Seed).Where(seed => seed.Value >= 2)
                    .Select(seed => seed.Key),
            ];
            for (long draw = open.Start; draw < open.End && seeds.Length > 0; draw++)
            {
                if ((isPointDeadly || seeds.Contains(SeedOf(sample, draw)))
                    && scheduler.Withhold(request, new(draw, draw + 1)).Count > 0)
                {
                    return ("", request, Failure(sample, draw));
                }
            }
        }

        return null;
    }

    private void NoteLoss(BlockInFlight block, string? alsoOn)
    {
        lost.Add(block);
        lost.AddRange(alsoOn is null ? [] : [block with { Silo = alsoOn, IsAlone = false }]);
        isStale = true;
    }

    private IEnumerable<BlockInFlight> LossesOf(int request, CallRange calls) =>
        lost.Where(block => block.Request == request && block.Calls.Intersect(calls).Count > 0);

    private void Isolate()
    {
        isolated.ForEach(held => scheduler.GiveBack(held.Request, held.Calls));
        isolated.Clear();
        isStale = false;
        foreach (BlockInFlight block in lost)
        {
            foreach (BlockInFlight other in LossesOf(block.Request, block.Calls).Where(other => other.Silo != block.Silo))
            {
                isolated.AddRange(
                    scheduler.Withhold(block.Request, block.Calls.Intersect(other.Calls)).Select(held => (block.Request, held)));
            }
        }
    }

    private void Take(int request, CallRange calls)
    {
        isolated.Remove((request, calls));
        isolated.AddRange(calls.Count > 1 ? [(request, new(calls.Start + 1, calls.End))] : []);
    }

    private BlockResult Convict(int request, long draw, string[] silos)
    {
        SampleRequest sample = books.RequestAt(request);
        SampleTally tally = run.Progress.Ledger!.Progress.Samples[request];
        bool othersWorked = tally.Issued - tally.Open.Sum(range => range.Count) > tally.FailedDraws.Count + tally.Dropped;
        deadly.Add(new(sample.Point, SeedOf(sample, draw), othersWorked));

        // Those losses are explained, and no longer speak against the calls that were out beside this one.
        isStale |= lost.RemoveAll(block => silos.Contains(block.Silo)) > 0;
        run.Warn($"the call {Describe(sample, draw)} ", $"took down three silos ({string.Join(", ", silos)}), and counts as "
            + "failed. It may need more memory than they have.");
        if (deadly.Count >= MostDeadly)
        {
            run.Failure = $"{MostDeadly} calls have each taken three silos down, so the run was stopped to spare the cluster. "
                + "Its warnings name them.";
        }

        return Failure(sample, draw);
    }

    private int SeedOf(SampleRequest sample, long draw) =>
        new SeedSequence(CounterHash.RunKey(run.Origin.Plan.Seed)).At(sample.Design.FirstSeed + draw);

    private string Describe(SampleRequest sample, long draw) => "at " + UserText.Shorten(
        string.Join(", ", run.Origin.Plan.Variables.Zip(sample.Point, (each, at) => $"{each.Name} = {UserText.Number(at)}")),
        300) + $" with seed {UserText.Number(SeedOf(sample, draw))}";

    private BlockResult Failure(SampleRequest sample, long draw)
    {
        const string Cause = "the call takes its silo down";
        using BinaryWriter row = new(new MemoryStream());
        double[] unknown = [.. (run.Origin.Calls?.Inputs ?? []).Select(_ => double.NaN)];
        new CallRow(SeedOf(sample, draw), 0, unknown, [], Cause).Write(row);
        BlockResult block = new(new(draw, draw + 1), [], $"{Cause}, {Describe(sample, draw)}")
        {
            Rows = ((MemoryStream)row.BaseStream).ToArray(),
        };
        return block.FailureAt(draw, sample.Design.Width);
    }
}
