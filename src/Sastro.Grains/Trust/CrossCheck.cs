using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Grains.Trust;

/// <summary>
/// Finds a silo whose simulator gives other values, by having all silos repeat a call now and then. No work waits for a check:
/// the run takes values as they come, and goes back to before those of a silo that turns out to differ.
/// </summary>
internal sealed class CrossCheck
{
    private const double LeastPeriod = 10;

    /// <summary>Between two polls a silo makes so many calls, which keeps their cost to a hundredth.</summary>
    private const double CallsInPeriod = 100;
    private const double LeastPatience = 20;
    private readonly Dictionary<SiloStanding, Contribution> parts = [];
    private readonly RunScope run;
    private readonly SiloRoster roster;
    private readonly BlockCourier courier;
    private readonly SolverState origin;
    private bool isOff;
    private double dueAt;
    private double admitAt;
    private Poll? poll;
    private SolverState? rewind;

    public CrossCheck(RunScope run, SiloRoster roster, BlockCourier courier)
    {
        SiloTrust stored = run.Origin.Trust ?? new();
        (this.run, this.roster, this.courier) = (run, roster, courier);
        (origin, Reference, isOff) = (stored.Origin ?? run.Progress.State, stored.Reference, stored.IsUnrepeatable);
        foreach (SiloNote note in stored.Silos)
        {
            parts[roster[note.Address]] = new()
            {
                IsAdmitted = note.IsAdmitted,
                First = origin,
                Unchecked = note.HasUnchecked ? stored.Fallback ?? origin : null,
                Latest = note.Latest,
            };
        }
    }

    /// <summary>The call that defines the simulator: the first that most silos agreed on, or that a lone silo made.</summary>
    public KnownCall? Reference { get; private set; }

    /// <summary>Whether a run that has all its values may end. A time limit leaves no time for a last check.</summary>
    public bool IsSettled => isOff || run.Origin.Plan.MaxSeconds is not null
        || (poll is null && rewind is null && NextPoll() is null && (roster.Usable.Count > 0 || !Pending().Any()));

    private bool IsAtEnd => run.Progress.Ledger is null;

    public SiloTrust Save(SiloTrust trust)
    {
        SolverState? fallback = parts.Values.Select(part => part.Unchecked).OfType<SolverState>().MinBy(state => state.Rounds);
        return trust with
        {
            Reference = Reference,
            IsUnrepeatable = isOff,
            Origin = isOff ? null : origin,
            Fallback = fallback?.Rounds > origin.Rounds ? fallback : null,
            Silos =
            [
                .. from silo in roster.All
                   let part = parts.GetValueOrDefault(silo)
                   where part?.Latest is not null || (silo.IsLive && (part is not null || silo.Fault is not null))
                   select new SiloNote(
                       silo.Address, part?.IsAdmitted ?? false, part?.Unchecked is not null, part?.Latest, silo.Fault),
            ],
        };
    }

    /// <summary>Notes that the run has taken values from a silo, in the round that began with this state.</summary>
    public void NoteValues(SiloStanding silo, SolverState state, KnownCall last)
    {
        if (isOff || silo.Report?.Uncompared?.Contains(run.Simulator) == true)
        {
            return;
        }

        PartOf(silo).Add(state, last);
        if (Reference is null && poll is null && roster.Usable.Concat(roster.Awaited).All(other => other == silo))
        {
            (Reference, PartOf(silo).IsAdmitted) = (last, true);
        }
    }

    /// <summary>A silo that was set aside has to give the reference value again.</summary>
    public void Distrust(SiloStanding silo) => PartOf(silo).IsAdmitted = false;

    /// <summary>Opens, feeds and closes polls. Returns the state to go back to, if a silo's values must go.</summary>
    public SolverState? Advance()
    {
        while (!isOff && rewind is null && (poll ??= Open(NextPoll())) is { } current && !AwaitsAnswers(current))
        {
            poll = null;
            Close(current);
        }

        (SolverState? state, rewind) = (rewind, null);
        foreach (Contribution part in state is null ? [] : parts.Values.ToArray())
        {
            part.Rewind(state!);
        }

        return state;
    }

    private Contribution PartOf(SiloStanding silo) =>
        parts.TryGetValue(silo, out Contribution? part) ? part : parts[silo] = new();

    private IEnumerable<(SiloStanding Silo, Contribution Part)> Pending() =>
        parts.Where(each => each.Value.Latest is not null).Select(each => (each.Key, each.Value));

    private Poll? NextPoll()
    {
        (SiloStanding Silo, Contribution Part)? oldest = null;
        foreach ((SiloStanding silo, Contribution part) in roster.Usable.Count == 0 ? [] : Pending())
        {
            if (!silo.IsLive || silo.IsSilent || silo.Fault is not null || (IsAtEnd && !roster.Usable.Contains(silo)))
            {
                // It cannot be asked any more, so the others repeat its last call.
                return new(part.Latest!, run.Now);
            }

            if (Reference is not null && !part.IsAdmitted && roster.Usable.Contains(silo) && run.Now >= admitAt)
            {
                return new(Reference, run.Now) { IsAdmission = true };
            }

            oldest = oldest?.Part.PolledAt <= part.PolledAt ? oldest : (silo, part);
        }

        bool hasPeers = roster.Usable.Count > 1 || (Reference is not null && parts.Count > 1);
        return oldest is { } author && hasPeers && (IsAtEnd || run.Now >= dueAt) ? new(author.Part.Latest!, run.Now) : null;
    }

    private Poll? Open(Poll? next)
    {
        foreach (Contribution part in next is null ? [] : parts.Values.ToArray())
        {
            part.SincePoll = null;
        }

        return next;
    }

    /// <summary>Asks those whose answer is still wanted, and returns whether to wait for any.</summary>
    private bool AwaitsAnswers(Poll open)
    {
        if (open.IsErratic)
        {
            return false;
        }

        SiloStanding[] wanted =
            [.. roster.Usable.Where(silo => open.Wants(silo) && (open is not { IsAdmission: true, IsDisputed: false }
                || !PartOf(silo).IsAdmitted))];
        foreach (SiloStanding silo in wanted.Where(silo => silo is { IsRepeating: false, HasFreeSlot: true }))
        {
            courier.Repeat(silo, open.Call, reply => open.Note(silo, reply?.Print, run.Now));
        }

        // A silo that hangs in a call, or that the run has no value from, must not hold up the others.
        double pace = roster.Usable.Min(silo => silo.Pace.SecondsPerCall) ?? 0;
        bool isStale = open.Answers.Count > 0 && run.Now - open.MovedAt > Math.Max(LeastPatience, LeastPatience * pace);
        bool isEnough = IsAtEnd && !open.IsDisputed && open.Answers.Count > 0 && (Reference is not null || wanted.Length == 1)
            && wanted.All(silo => PartOf(silo).Latest is null);
        bool lacksVoters = roster.Usable.Count == 0
            || (open.IsDisputed && Reference is null && roster.Awaited.Any() && open.Answers.Count < 3);
        return lacksVoters || (wanted.Length > 0 && !isStale && !isEnough);
    }

    private void Close(Poll closed)
    {
        // Nothing but zeros in place of a value may be what a simulator of rare events gives by chance.
        if (closed.IsErratic || (closed.IsDisputed && closed.Answers.Values.All(answer => answer.Print.Value == 0
            && answer.Print.Digest != closed.Call.Print.Digest)))
        {
            Log.Unrepeatable(run.Services.Log, run.Key.Id);
            (isOff, Reference) = (true, null);
            parts.Clear();
            return;
        }

        if (closed.IsDisputed && Reference is not null && closed.Call != Reference)
        {
            // A silo that no longer gives the reference value has changed, however many others have changed with it.
            poll = new(Reference, run.Now) { Cause = closed };
            return;
        }

        Judge(closed, vouches: closed.Cause is null);
        if (closed.Cause is { } cause)
        {
            Judge(cause, vouches: true);
        }

        double seconds = roster.Usable.Min(silo => silo.Pace.SecondsPerCall / silo.Pace.Slots) ?? 0;

        // A new silo that gave no answer is asked again, but not at once.
        admitAt = closed.IsAdmission && closed.Answers.Count == 0 ? run.Now + LeastPeriod : admitAt;
        dueAt = closed.IsAdmission ? dueAt : run.Now + (Reference is null ? 1 : Math.Max(LeastPeriod, CallsInPeriod * seconds));
    }

    private void Judge(Poll closed, bool vouches)
    {
        (SiloStanding author, bool isReference) = (roster[closed.Call.Silo], closed.Call == Reference);
        var votes = closed.Answers.Where(each => each.Key.Fault?.Kind != FaultKind.Altered)
            .ToDictionary(each => each.Key, each => each.Value.Print);
        if (votes.Count == 0 || (Reference is null && author.Fault?.Kind != FaultKind.Altered))
        {
            votes.TryAdd(author, closed.Call.Print);
        }

        IGrouping<long, SiloStanding> most = SiloRoster.Majority(votes.Keys.GroupBy(silo => votes[silo].Digest))!;
        KnownCall truth =
            isReference ? closed.Call : closed.Call with { Silo = most.First().Address, Print = votes[most.First()] };
        Reference ??= most.Count() > 1 || closed.IsDisputed || !roster.Awaited.Any() ? truth : null;
        if (!isReference && closed.Call.Print.Digest != truth.Print.Digest && !closed.IsFirm(author))
        {
            Accuse(author, closed.Call.Print, truth, PartOf(author).Unchecked);
        }

        foreach ((SiloStanding silo, (CallPrint print, _)) in closed.Answers
            .Where(each => each.Key.Fault?.Kind != FaultKind.Altered))
        {
            Contribution part = PartOf(silo);
            if (print.Digest != truth.Print.Digest)
            {
                // One that gives the reference value and yet differs may have differed at some points all along.
                if (closed.IsFirm(silo))
                {
                    Accuse(silo, print, truth, isReference && part.IsAdmitted ? part.Unchecked : part.First);
                }
            }
            else if (silo == author && closed.Call.Print.Digest != print.Digest)
            {
                Accuse(silo, closed.Call.Print, truth, part.Unchecked);
            }
            else if (vouches && Reference is not null)
            {
                part.IsAdmitted |= Reference == truth;
                Vouch(part, covers: true);
            }
        }

        if (!isReference)
        {
            PartOf(author).PolledAt = run.Now;
            Vouch(PartOf(author), covers: Reference is not null && closed.Answers.Count > 0 && !closed.IsDisputed);
        }
    }

    private static void Vouch(Contribution part, bool covers)
    {
        part.Unchecked = covers ? part.SincePoll : part.Unchecked;
        part.Latest = part.SincePoll is null ? null : part.Latest;
    }

    private void Accuse(SiloStanding silo, CallPrint print, KnownCall truth, SolverState? since)
    {
        string values = print.Value == truth.Print.Value ? "other outputs than"
            : $"{UserText.Number(print.Value)} in place of the {UserText.Number(truth.Print.Value)} that";
        string text = $"its simulator differs: for the same call it gave {values} silo {truth.Silo} gave.";
        roster.PutAside(silo, new(FaultKind.Altered, $"{text} Its values are not used.", truth));
        parts[silo] = new();
        rewind = since?.Rounds < (rewind?.Rounds ?? long.MaxValue) ? since : rewind;
    }
}
