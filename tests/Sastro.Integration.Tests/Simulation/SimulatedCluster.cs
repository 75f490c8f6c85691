using Microsoft.Extensions.Logging.Abstractions;
using Sastro.Contracts;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Calls;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Integration.Tests.Simulation;

/// <summary>
/// Plays a schedule: the real driver, scheduler and stored format, among simulated silos. It does Orleans' part itself, which is
/// to vote silos out and to wake the run on a live one.
/// </summary>
internal sealed class SimulatedCluster : IDisposable
{
    public const string Simulator = "model";
    private const string Id = "run";
    private const double VoteSeconds = 35;
    private const double RestartSeconds = 4;
    private readonly Store store = Store.InMemory();
    private readonly SimulatedSilo[] current;
    private (double[] Point, int Seed)? deadly;
    private (SimulatedSilo Silo, Task Driving) activation;
    private Exception fault;
    private double workedAt;

    public SimulatedCluster(Schedule schedule)
    {
        (Schedule, Random, Machines) = (schedule, new(schedule.Seed), [.. schedule.Machines]);
        Problem = RunFileReader.Parse(new RunSource(schedule.RunFile, "run.json", ""), new(schedule.Seed, schedule.Budget));
        current = new SimulatedSilo[Machines.Length];
    }

    public Schedule Schedule { get; }

    public Problem Problem { get; }

    public Random Random { get; }

    public SimulatedTime Time { get; } = new();

    public Health[] Machines { get; }

    /// <summary>All that have ever started.</summary>
    public List<SimulatedSilo> Silos { get; } = [];

    public double StoreAwayUntil { get; private set; }

    /// <summary>How often each kind of fault has struck.</summary>
    public SortedDictionary<string, int> Struck { get; } = [];

    public int KilledByCall { get; private set; }

    /// <summary>The longest that no slot of a sound, reachable silo was at work.</summary>
    public double LongestIdle { get; private set; }

    /// <summary>All that `status` would have said that the run waits for.</summary>
    public HashSet<string> Messages { get; } = [];

    public RunResult Result { get; private set; }

    /// <summary>Plays the schedule, and returns what is wrong with its end; null if nothing is.</summary>
    public string Play()
    {
        string due = SolveOnOneSlot();
        Submission submission = new(Schedule.RunFile, "run.json", "");
        RunRecord record =
            RunLifecycle.Create(Id, new("run", Problem.Plan, [], Simulator, []), submission, null, Time.GetUtcNow());
        store.Runs.TryCreateAsync(record with { Incarnation = Invariant($"{Schedule.Seed}") }, submission).Wait();
        Array.ForEach([.. Enumerable.Range(0, Machines.Length)], StartSilo);
        Array.ForEach(Schedule.Strikes, strike => Time.After(strike.At, () => Deal(strike)));
        Activate(current[Schedule.FirstDriver]);
        double limit = 3000 + (10 * Schedule.Budget * Schedule.CallSeconds);
        string version = null;
        for (double look = 0; record.IsActive && fault is null && Time.Now < limit; Time.Step())
        {
            bool works = Silos.Exists(silo => silo is { Health: Health.Sound, IsCutOff: false, Slots.Busy: > 0 }
                && silo.Process is { IsFrozen: false, HasEnded: false });
            (LongestIdle, workedAt) = (Math.Max(LongestIdle, works ? 0 : Time.Now - workedAt), works ? Time.Now : workedAt);
            if (Time.Now >= look)
            {
                look = Time.Now + 1;
                Time.After(1, Wake);
                if (store.Runs.VersionAsync(Id).Result != version)
                {
                    (record, version) = store.Runs.ReadAsync(Id).Result;
                }

                Messages.Add(record.Message ?? "");
            }
        }

        Result = record.ToResult(store.Runs.ReadHistoryAsync(record).Result);
        CallBatch[] calls = [.. store.Runs.ReadCallsAsync(record.Key, record.Calls).ToBlockingEnumerable()];
        return fault is not null ? $"the driver threw {fault}"
            : record.IsActive ? $"it never ended: {record.Message}"
            : Result.Calls > Schedule.Budget ? "it went over its budget"
            : Schedule.Repeats && Results.Essence(Result) != due ? $"its result differs: {Result.Status}, {Result.Message}"
            : calls.Sum(batch => batch.Calls.Count) != Result.Calls ? "its record of calls is not that of its result"
            : null;
    }

    public SimulatedSilo SiloAt(string address) => Silos.Find(silo => silo.Address == address);

    public Model CreateModel(Func<Health> health) => new(Problem.CreateEvaluator(), Schedule, health, Random)
    {
        IsDeadly = (point, seed) => deadly?.Seed == seed && point.SequenceEqual(deadly.Value.Point),
    };

    public bool Strikes(string kind, double chance)
    {
        bool strikes = chance > 0 && Random.NextDouble() < chance;
        if (strikes)
        {
            Struck[kind] = Struck.GetValueOrDefault(kind) + 1;
        }

        return strikes;
    }

    public void DieOfCall(SimulatedSilo silo)
    {
        KilledByCall += Strikes("deadly call", 1) ? 1 : 0;
        Kill(silo, 0.5);
    }

    public void Dispose() => store.Dispose();

    /// <summary>There, the deadly call is simply one that fails.</summary>
    private string SolveOnOneSlot()
    {
        if (Schedule.DeadlyCallAt is { } share)
        {
            List<(double[], int)> calls = [];
            InProcessDriver.Run(Problem.Plan, () => new Model(Problem.CreateEvaluator(), Schedule, () => Health.Sound, Random)
            {
                IsDeadly = (point, seed) =>
                {
                    calls.Add((point, seed));
                    return false;
                },
            });
            deadly = calls[(int)(share * calls.Count)];
        }

        (SolverState state, List<IterationRecord> history) =
            InProcessDriver.Run(Problem.Plan, () => CreateModel(() => Health.Sound));
        return Results.Essence(ResultBuilder.Build(Id, "run", new(Problem.Plan), state, null, history));
    }

    private void StartSilo(int machine) =>
        Silos.Add(current[machine] = new(this, machine, Invariant($"machine-{machine}@{Silos.Count + 1}")));

    private void Kill(SimulatedSilo silo, double secondsToNotice)
    {
        if (!silo.Process.HasEnded)
        {
            (silo.Process.HasEnded, silo.Process.IsFrozen) = (true, false);
            Time.After(secondsToNotice, () => silo.IsDead = true);
            Time.After(RestartSeconds, () => StartSilo(silo.Machine));
        }
    }

    private void Deal(Strike strike)
    {
        (SimulatedSilo silo, int machine) = (current[strike.Machine], strike.Machine);

        // Only a majority can say which values are the true ones, so it is spared until it has said so.
        bool needsMajority = Machines.Any(health => health is Health.Altered or Health.OtherVersion) || strike.Blow == Blow.Alter;
        if (needsMajority && (Machines[machine] == Health.Sound || strike.Blow == Blow.KillAll)
            && store.Runs.ReadAsync(Id).Result.Record.Trust?.Reference is null)
        {
            Time.After(0.25, () => Deal(strike));
            return;
        }

        Strikes($"{strike.Blow}", 1);
        switch (strike.Blow)
        {
            case Blow.Kill or Blow.PowerCut:
                silo.IsCutOff |= strike.Blow == Blow.PowerCut;
                Kill(silo, silo.IsCutOff ? VoteSeconds : 0.5);
                break;
            case Blow.KillAll:
                Array.ForEach(current, each => Kill(each, RestartSeconds));
                break;
            case Blow.Freeze or Blow.CutOff when !silo.Process.HasEnded:
                Silence(silo, strike);
                break;
            case Blow.Break when Machines[machine] == Health.Sound:
                Machines[machine] = Health.Broken;
                Time.After(strike.Seconds, () => Machines[machine] = Health.Sound);
                break;
            case Blow.Alter when Machines[machine] == Health.Sound:
                Machines[machine] = Health.Altered;
                break;
            case Blow.StoreOutage:
                StoreAwayUntil = Time.Now + strike.Seconds;
                break;
            case Blow.SecondDriver when silo != activation.Silo:
                silo.Process.After(0, () => _ = DriveAsync(silo));
                break;
        }
    }

    /// <summary>One that is away for long is voted out, and ends once it has read that in the store.</summary>
    private void Silence(SimulatedSilo silo, Strike strike)
    {
        bool freezes = strike.Blow == Blow.Freeze;
        (silo.Process.IsFrozen, silo.IsCutOff) = (silo.Process.IsFrozen || freezes, silo.IsCutOff || !freezes);
        if (strike.Seconds > VoteSeconds)
        {
            Time.After(VoteSeconds, () => silo.IsDead = true);
            Time.After((freezes ? strike.Seconds : VoteSeconds) + 2, () => Kill(silo, 0));
        }

        Time.After(strike.Seconds, freezes ? silo.Process.Thaw : () => silo.IsCutOff &= silo.Process.HasEnded);
    }

    private void Wake()
    {
        SimulatedSilo[] live = [.. current.Where(silo => !silo.IsDead)];
        if (live.Length > 0 && (activation.Silo.IsDead || activation.Driving?.IsCompleted == true))
        {
            Activate(activation.Silo.IsDead ? live[Random.Next(live.Length)] : activation.Silo);
        }
    }

    private void Activate(SimulatedSilo silo)
    {
        activation = (silo, null);
        silo.Process.After(0, () => activation = activation.Silo == silo ? (silo, DriveAsync(silo)) : activation);
    }

    private async Task DriveAsync(SimulatedSilo silo)
    {
        using Store link = new("simulated", new SimulatedStore(this, silo.Process, store.Documents), new(null, false));
        try
        {
            if (await link.Runs.ReadAsync(Id) is { Record.IsActive: true } stored)
            {
                RunServices services = new(
                    link, new() { Slots = Schedule.Slots, IsEmbedded = false }, silo, Time, NullLogger<RunGrain>.Instance);
                await new RunDriver(stored, services).Completion;
            }
        }
        catch (UnavailableException)
        {
            // The next waking tries again.
        }
        catch (Exception error)
        {
            fault = error;
        }
    }
}
