using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Grains.Scheduling;

/// <summary>
/// Cuts a wave's open calls into blocks and picks a silo for each. A run has at most one block out for each slot, so
/// a silo that joins finds work waiting. Times are seconds on any steady clock.
/// </summary>
/// <param name="mostCalls">A cap on a block.</param>
/// <param name="tieBreak">Differs from run to run, so that they do not all start on the same silo.</param>
internal sealed class BlockScheduler(long mostCalls, int tieBreak)
{
    /// <summary>Short enough to lose little in a crash, long enough that messages cost nothing.</summary>
    private const double TargetSeconds = 0.25;

    /// <summary>Work under this is not worth a message of its own.</summary>
    private const double LeastSeconds = 0.002;
    private const double SlowRatio = 3;
    private readonly Dictionary<string, SiloPace> paces = [];
    private readonly LinkedList<(int Request, CallRange Calls)> waiting = new();
    private readonly HashSet<Flight> flights = [];
    private RoundLedger? ledger;
    private int[] ordinals = [];
    private long waitingCalls;
    private SiloPace[] usable = [];

    public IReadOnlyCollection<Flight> Flights => flights;

    public int Slots => usable.Sum(silo => silo.Slots);

    private double? BestSecondsPerCall => usable.Min(silo => silo.SecondsPerCall);

    /// <summary>A hash that is the same in every process, so that a simulated schedule can be played again.</summary>
    public static int Scatter(string text, int salt) => text.Aggregate(salt, (hash, letter) => (hash ^ letter) * 0x2C1B3C6D);

    /// <param name="wave">Null once the run needs no more calls.</param>
    public void OpenWave(RoundLedger? wave)
    {
        foreach (Flight late in flights)
        {
            (late.Beaten, late.Copy) = (true, null);
        }

        flights.Clear();
        ledger = wave;
        ordinals = new int[wave?.Round.Requests.Count ?? 0];
        waiting.Clear();
        foreach ((int Request, CallRange Calls) open in wave?.Open ?? [])
        {
            waiting.AddLast(open);
        }

        waitingCalls = wave?.OpenCalls ?? 0;
    }

    public void UseSilos(IEnumerable<SiloReport> silos)
    {
        usable = [.. silos.OrderBy(silo => Scatter(silo.Address, tieBreak)).Select(Offered)];

        SiloPace Offered(SiloReport report)
        {
            SiloPace pace = PaceOf(report.Address);
            pace.Slots = report.Slots;
            return pace;
        }
    }

    /// <summary>Claims a block that an earlier activation left on a silo. Null unless all its calls are waiting.</summary>
    public Flight? Adopt(string silo, int request, CallRange calls, double now)
    {
        for (LinkedListNode<(int Request, CallRange Calls)>? node = waiting.First; node is not null; node = node.Next)
        {
            if (node.Value.Request == request && node.Value.Calls.Intersect(calls) == calls)
            {
                TakeFrom(node, calls);
                return Send(PaceOf(silo), request, calls, now);
            }
        }

        return null;
    }

    /// <summary>Takes calls out of the waiting ones, for the caller to place. Returns those that were waiting.</summary>
    public List<CallRange> Withhold(int request, CallRange calls)
    {
        List<CallRange> taken = [];
        for (LinkedListNode<(int Request, CallRange Calls)>? node = waiting.First, next; node is not null; node = next)
        {
            next = node.Next;
            if (node.Value.Request == request && node.Value.Calls.Intersect(calls) is { Count: > 0 } common)
            {
                TakeFrom(node, common);
                taken.Add(common);
            }
        }

        return taken;
    }

    /// <summary>Those of the calls that the ledger still lacks wait again, ahead of the others.</summary>
    public void GiveBack(int request, CallRange calls)
    {
        foreach (CallRange left in CallRange.Within(ledger!.Progress.Samples[request].Open, calls).Reverse())
        {
            waiting.AddFirst((request, left));
            waitingCalls += left.Count;
        }
    }

    /// <summary>The next block to send; null when no call waits or no slot is free.</summary>
    public Flight? Next(double now, long most = long.MaxValue)
    {
        if (waiting.First is not { } node || FreeSilo(now, except: null) is not { } silo)
        {
            return null;
        }

        (int request, CallRange open) = node.Value;
        long end = Math.Min(open.End, open.Start + Math.Min(most, BlockSize(silo)));

        // Whole pages come back as statistics, parts of pages as values.
        long pageEnd = end - (end % ledger!.Round.Requests[request].Design.PageSize);
        CallRange calls = new(open.Start, end < open.End && pageEnd > open.Start ? pageEnd : end);
        TakeFrom(node, calls);
        return Send(silo, request, calls, now);
    }

    /// <summary>A copy, for an idle slot elsewhere, of a block that holds the round back.</summary>
    public Flight? NextBackup(double now, Func<Flight, SiloPace, bool>? mayCopy = null)
    {
        if (waiting.Count > 0 || usable.Length < 2 || BestSecondsPerCall is not { } best)
        {
            return null;
        }

        foreach (Flight late in flights.Where(flight => flight is { Copy: null, Queued: false } && IsOverdue(flight, best, now)))
        {
            if (IdleSiloBeside(late, now) is { } silo && silo.SecondsPerCall <= SlowRatio * best
                && mayCopy?.Invoke(late, silo) != false)
            {
                Flight copy = Send(silo, late.Request, late.Calls, now);
                (copy.Copy, late.Copy, copy.IsWithheld) = (late, copy, late.IsWithheld);
                return copy;
            }
        }

        return null;
    }

    /// <summary>Another silo whose slot would take the block at once.</summary>
    public SiloPace? IdleSiloBeside(Flight flight, double now) =>
        FreeSilo(now, flight.Silo) is { } silo && silo.LoadWithOneMore(now) <= 1 ? silo : null;

    /// <summary>Learns from a block that is done. Returns its copy, if that has lost the race and is to be ended.</summary>
    public Flight? Arrive(Flight flight, BlockReply reply, double now)
    {
        flight.Silo.Measure(reply.Seconds, reply.End - flight.Calls.Start, reply.Cold, now);
        if (flight.Copy is not { } beaten)
        {
            return null;
        }

        bool wasLate = beaten.SentAt < flight.SentAt;
        if (wasLate ? beaten.WasSentCold : beaten.Silo.SecondsPerCall * beaten.Calls.Count < 4 * TargetSeconds)
        {
            // Ending a block ends its simulator. That is dearer than a short block, and one that is slow to start would never
            // get as far as its first call on that silo.
            (beaten.Beaten, beaten.Copy, flight.Copy) = (true, null, null);
            flights.Remove(beaten);
            return null;
        }

        if (wasLate)
        {
            beaten.Silo.Measure(now - beaten.SentAt, beaten.Calls.Count, cold: false, now);
        }

        Close(beaten, sameWave: true);
        return beaten;
    }

    /// <summary>
    /// Frees the slot of a block that was <see cref="Flight.Beaten"/>. The reply is null if it was given up.
    /// </summary>
    public void Retire(Flight flight, BlockReply? reply, double now)
    {
        if (reply is { Status: BlockStatus.Done })
        {
            flight.Silo.Measure(reply.Seconds, reply.End - flight.Calls.Start, reply.Cold, now);
        }
        else
        {
            flight.Silo.Measure(now - flight.SentAt, flight.Calls.Count, cold: false, now);
        }

        Close(flight, sameWave: false);
    }

    /// <summary>Ends a flight. Those of its calls that the ledger still lacks wait again, unless a copy is on them.</summary>
    public void Close(Flight flight, bool sameWave)
    {
        flight.Over = true;
        flight.Silo.InFlight--;
        flight.Silo.IsReserved &= !flight.RunsAlone;
        flights.Remove(flight);
        if (flight.Copy is { } copy)
        {
            copy.Copy = null;
        }
        else if (sameWave && !flight.IsWithheld)
        {
            GiveBack(flight.Request, flight.Calls);
        }
    }

    public Flight Send(SiloPace silo, int request, CallRange calls, double now)
    {
        Flight flight = new(silo, request, ordinals[request]++, calls, now);
        silo.InFlight++;
        flights.Add(flight);
        return flight;
    }

    public SiloPace PaceOf(string silo) => paces.TryGetValue(silo, out SiloPace? pace) ? pace : paces[silo] = new(silo);

    /// <summary>
    /// A silo that has kept pace gets much patience: there, a late block is more likely a slow call than a slow silo,
    /// and a copy would only pay for it twice.
    /// </summary>
    private static bool IsOverdue(Flight flight, double best, double now)
    {
        double expected = best * flight.Calls.Count;
        bool keepsPace = flight.Silo.SecondsPerCall <= SlowRatio * best;
        return now - flight.SentAt > (keepsPace ? Math.Max(120, 20 * expected) : Math.Max(1, SlowRatio * expected));
    }

    private SiloPace? FreeSilo(double now, SiloPace? except)
    {
        // A slow silo is passed over once the others could finish the wave before it finishes one call.
        double rate = 0;
        double best = double.PositiveInfinity;
        foreach (SiloPace silo in usable)
        {
            if (silo.SecondsPerCall is { } cost && silo.RestsUntil <= now && silo is { IsReserved: false, IsThrottled: false })
            {
                (rate, best) = (rate + (silo.Slots / cost), Math.Min(best, cost));
            }
        }

        double tooSlow = Math.Max(Math.Max(TargetSeconds / 10, SlowRatio * best), waitingCalls / rate);
        SiloPace? chosen = null;
        foreach (SiloPace silo in usable)
        {
            bool free = silo != except && silo.InFlight < silo.Slots && silo.RestsUntil <= now
                && silo is { IsReserved: false, IsThrottled: false } && !silo.IsSlowerThan(tooSlow, now);
            if (free && (chosen is null || silo.LoadWithOneMore(now) < chosen.LoadWithOneMore(now)))
            {
                chosen = silo;
            }
        }

        return chosen;
    }

    /// <summary>Blocks shrink towards the end of a wave, so that all slots finish together.</summary>
    private long BlockSize(SiloPace silo)
    {
        if (silo.SecondsPerCall is not { } cost)
        {
            return 1;
        }

        double share = waitingCalls / (2.0 * Slots);
        return Math.Clamp((long)Math.Clamp(share, LeastSeconds / cost, TargetSeconds / cost), 1, mostCalls);
    }

    private void TakeFrom(LinkedListNode<(int Request, CallRange Calls)> node, CallRange calls)
    {
        (int request, CallRange open) = node.Value;
        foreach (CallRange rest in (ReadOnlySpan<CallRange>)[new(open.Start, calls.Start), new(calls.End, open.End)])
        {
            if (rest.Count > 0)
            {
                waiting.AddBefore(node, (request, rest));
            }
        }

        waiting.Remove(node);
        waitingCalls -= calls.Count;
    }
}
