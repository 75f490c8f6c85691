using Sastro.Core.Evaluation;
using Sastro.Grains.Runs;
using Sastro.Grains.Scheduling;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Grains.Trust;

/// <summary>
/// Keeps failed calls out of the ledger until it is known whose fault they are. A call that works on another silo was the
/// first one's fault. It is the simulator's once it has failed on every silo, or on two that have given values since.
/// </summary>
internal sealed class FailureReview(RunScope run, SiloRoster roster, BlockScheduler scheduler, BlockCourier courier)
{
    private const int StrikesInRow = 3;
    private const int ChronicStrikes = 10;

    /// <summary>A call goes to one silo after another, and after so many to all the rest at once.</summary>
    private const int TriesInTurn = 3;

    /// <summary>Each of these is looked at with every reply, so the rest of a block full of failures waits its turn.</summary>
    private const int MostAtOnce = 256;
    private readonly Dictionary<(int Request, long Draw), Doubt> doubts = [];
    private readonly Dictionary<SiloStanding, double> controlledAt = [];
    private bool throttles;

    /// <summary>A call that has worked. Repeating it shows whether a silo still can.</summary>
    public KnownCall? Control { get; set; }

    public string? Waiting => doubts.Count == 0 || scheduler.Flights.Count > 0 ? null
        : Hoped().FirstOrDefault() is { } silo ? $"waiting for silo {silo.Address}, to try a call there that failed on the others"
        : roster.ExpectsRestart ? "waiting a minute for a lost silo to start again, since calls fail on those that are left"
        : null;

    /// <summary>Whether another silo could speak to a failure on this one.</summary>
    public bool Applies(SiloStanding silo) => run.Simulator is not null
        && (silo.Fault is not null || roster.ExpectsRestart || roster.Usable.Concat(Hoped()).Any(other => other != silo));

    public void Clear()
    {
        doubts.Clear();
        Throttle();
    }

    public void NoteFailure(SiloStanding silo, int request, long draw, BlockResult block)
    {
        run.RepeatedCalls++;
        if (!doubts.TryGetValue((request, draw), out Doubt? doubt))
        {
            // A copy of the block may still be at work on the call.
            if (silo.Fault is not null || scheduler.Withhold(request, new(draw, draw + 1)).Count == 0)
            {
                return;
            }

            doubts[(request, draw)] = doubt = new(request, draw);
        }

        doubt.Failures[silo] = (run.Now, block);
        doubt.Tries++;
    }

    /// <summary>Blames the silos that failed a call which has now worked.</summary>
    public void NoteValue(int request, KnownCall call)
    {
        Control = call;
        if (doubts.Remove((request, call.Print.Draw), out Doubt? doubt))
        {
            foreach ((SiloStanding silo, (_, BlockResult block)) in doubt.Failures)
            {
                Blame(silo, call, block.Failure!);
            }
        }
    }

    /// <summary>Hands a call back to the scheduler, as if it had never failed.</summary>
    public void Forget(int request, long draw)
    {
        if (doubts.Remove((request, draw)))
        {
            scheduler.GiveBack(request, new(draw, draw + 1));
        }
    }

    public bool HasFailedOn(Flight flight, SiloPace silo) =>
        doubts.GetValueOrDefault((flight.Request, flight.Calls.Start))?.Failures.ContainsKey(roster[silo.Address]) == true;

    /// <summary>Moves each failed call on, and returns one that has turned out to be the simulator's.</summary>
    /// <param name="launch">Sends a block.</param>
    public (string Silo, int Request, BlockResult Failure)? Advance(Action<Flight> launch)
    {
        if (doubts.Count == 0 && !throttles)
        {
            return null;
        }

        SiloStanding[] hoped = [.. Hoped()];
        foreach (Doubt doubt in doubts.Values.Take(MostAtOnce).ToArray())
        {
            doubt.Flights.RemoveAll(flight => flight.Over || flight.Beaten);
            SiloStanding[] failed = [.. doubt.Failures.Keys.Where(silo => silo.Fault is null)];
            SiloStanding[] untried = [.. roster.Usable.Except(failed)];
            int proven = failed.Count(silo => silo.WorkedAt >= doubt.Failures[silo].At);
            if (failed.Length == 0 && doubt.Flights.Count == 0)
            {
                Forget(doubt.Request, doubt.Draw);
            }
            else if (failed.Length == 1 && proven == 1 && untried.Length == 0 && doubt.Tries == 1)
            {
                // The one witness may have been broken for a moment, and mended before its next value.
                TryOn([.. failed.Intersect(roster.Usable)], doubt, atOnce: false, launch);
            }
            else if (proven >= 2 || (untried.Length == 0 && (proven == 1 || (failed.Any(roster.Usable.Contains)
                && !hoped.Except(failed).Any() && !roster.ExpectsRestart))))
            {
                doubts.Remove((doubt.Request, doubt.Draw));
                run.RepeatedCalls--;
                Throttle();
                int width = run.Progress.Ledger!.Round.Requests[doubt.Request].Design.Width;
                return (failed[^1].Address, doubt.Request, doubt.Failures[failed[^1]].Block.FailureAt(doubt.Draw, width));
            }
            else if (!((failed.Length >= TriesInTurn || untried.Length == 0) && AwaitsControls(doubt, failed)))
            {
                TryOn(untried, doubt, atOnce: failed.Length >= TriesInTurn, launch);
            }
        }

        Throttle();
        return null;
    }

    /// <summary>A silo that was set aside a moment ago may only have had bad luck.</summary>
    private IEnumerable<SiloStanding> Hoped() =>
        roster.Awaited.Concat(roster.SetAside.Where(silo => silo is { Fault.Kind: FaultKind.Broken, Retries: 0 }));

    private void TryOn(SiloStanding[] silos, Doubt doubt, bool atOnce, Action<Flight> launch)
    {
        foreach (SiloStanding silo in silos.Where(silo => silo.HasFreeSlot && silo.Pace.RestsUntil <= run.Now)
            .OrderByDescending(silo => silo.WorkedAt))
        {
            if (atOnce ? !doubt.Flights.Exists(flight => flight.Silo == silo.Pace) : doubt.Flights.Count == 0)
            {
                Flight flight = scheduler.Send(silo.Pace, doubt.Request, new(doubt.Draw, doubt.Draw + 1), run.Now);
                (flight.IsPlaced, flight.IsWithheld) = (true, true);
                doubt.Flights.Add(flight);
                launch(flight);
            }
        }
    }

    /// <summary>Has the silos that failed a call, and have given no value since, repeat one that has worked.</summary>
    private bool AwaitsControls(Doubt doubt, SiloStanding[] failed)
    {
        bool awaits = false;
        foreach (SiloStanding silo in failed.Intersect(roster.Usable).Where(silo => silo.WorkedAt < doubt.Failures[silo].At))
        {
            bool isDue = Control is not null && controlledAt.GetValueOrDefault(silo, -1) < doubt.Failures[silo].At;
            if (isDue && silo is { IsRepeating: false, HasFreeSlot: true })
            {
                double sentAt = run.Now;
                courier.Repeat(silo, Control!, _ => controlledAt[silo] = sentAt);
            }

            awaits |= isDue;
        }

        return awaits;
    }

    private void Blame(SiloStanding silo, KnownCall call, string failure)
    {
        if (silo.Fault is not null || silo.Address == call.Silo)
        {
            return;
        }

        silo.Strikes = (silo.Strikes.InRow + 1, silo.Strikes.All + 1);
        string[] lines = failure.Split('\n');
        string log = lines.Any(line => line.StartsWith("  log:", StringComparison.Ordinal))
            ? $" Its log ends: {UserText.Shorten(lines[^1].Replace("  log:", "", StringComparison.Ordinal).Trim(), 200)}"
            : "";
        string cause = $"{UserText.Shorten(lines[0], 300).TrimEnd('.')}.{log}";

        // A simulator may fail by chance, so a silo that has worked gets the benefit of the doubt.
        if ((silo.Strikes.InRow >= StrikesInRow || double.IsInfinity(silo.WorkedAt))
            && roster.Usable.Concat(roster.Awaited).Any(other => other != silo))
        {
            roster.PutAside(silo, new(FaultKind.Broken, $"a call that works on other silos failed there: {cause}", call));
        }
        else if (silo.Strikes.All % ChronicStrikes == 0
            && roster.All.Where(other => other != silo).Sum(other => other.Strikes.All) == 0)
        {
            roster.Name(silo, FaultKind.Broken, $"keeps failing calls that work on other silos: {cause}");
        }
    }

    /// <summary>A broken silo fails fast, and would take all the waiting calls before a sound one has ended its first.</summary>
    private void Throttle()
    {
        throttles = doubts.Count > 0;
        foreach (SiloStanding silo in roster.All)
        {
            // A silo has no slots until it has been usable, and must not be throttled for none failed of none.
            int slots = Math.Max(1, silo.Pace.Slots);
            silo.Pace.IsThrottled = doubts.Count >= slots && slots <= doubts.Values.Take(MostAtOnce)
                .Count(doubt => doubt.Failures.TryGetValue(silo, out (double At, BlockResult) failure)
                    && failure.At > silo.WorkedAt);
        }
    }

    /// <summary>A failed call, and when and how it failed on each silo.</summary>
    private sealed record Doubt(int Request, long Draw)
    {
        public OrderedDictionary<SiloStanding, (double At, BlockResult Block)> Failures { get; } = [];

        public List<Flight> Flights { get; } = [];

        public int Tries { get; set; }
    }
}
