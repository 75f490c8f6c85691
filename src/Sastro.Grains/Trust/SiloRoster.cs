using Sastro.Contracts;
using Sastro.Core;
using Sastro.Grains.Runs;
using Sastro.Grains.Scheduling;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Grains.Trust;

/// <summary>Which silos a run may use, which it has set aside and why, and which it still waits to hear from.</summary>
internal sealed class SiloRoster
{
    /// <summary>A silo that only this one cannot reach is never voted out, and must not be waited for without end.</summary>
    private const double LongestSilence = 120;

    /// <summary>Time enough for a service manager to start a lost silo again.</summary>
    private const double RestartSeconds = 60;
    private const double RollCallSeconds = 2;
    private const double FirstRest = 2;
    private const double LongestRest = 60;
    private readonly Dictionary<string, SiloStanding> silos = [];
    private readonly RunScope run;
    private readonly BlockScheduler scheduler;
    private double lostAt;

    public SiloRoster(RunScope run, BlockScheduler scheduler)
    {
        (this.run, this.scheduler, Version) = (run, scheduler, run.Origin.Trust?.Version);
        lostAt = run.Origin.Driver is null ? double.NegativeInfinity : 0;
        foreach (SiloNote note in run.Origin.Trust?.Silos ?? [])
        {
            this[note.Address].Fault = note.Fault;
        }
    }

    public string? Version { get; private set; }

    public IEnumerable<SiloStanding> All => silos.Values;

    public IReadOnlyList<SiloStanding> Usable { get; private set; } = [];

    /// <summary>Silos that may be usable in a moment: they are new, or have missed an answer.</summary>
    public IEnumerable<SiloStanding> Awaited =>
        All.Where(silo => silo.Fault is null && !IsGone(silo) && (silo.Report is null || (silo.IsQuiet && Offers(silo))));

    public IEnumerable<SiloStanding> SetAside => All.Where(silo => silo is { IsLive: true, Fault: not null } && Offers(silo));

    /// <summary>A silo was lost a moment ago, so those that are left may be just the broken ones.</summary>
    public bool ExpectsRestart => run.Now - lostAt < RestartSeconds;

    /// <summary>Why no silo can start the simulator, once each has said so.</summary>
    public string? Hopeless => Usable.Count == 0 && !Awaited.Any() && !ExpectsRestart
        && SetAside.All(silo => silo.Fault!.Kind == FaultKind.Unable)
        ? SetAside.FirstOrDefault()?.Fault!.Text
        : null;

    /// <summary>What the run waits for while it has no silo to use.</summary>
    public string Waiting =>
        Awaited.FirstOrDefault(silo => silo.IsSilent) is { } silent ? $"waiting for silo {silent.Address}, which does not answer"
        : "waiting for a silo that can run its simulator" + (SetAside.FirstOrDefault() is not { Fault: { } fault } aside ? ""
            : $". Silo {aside.Address} is set aside: {fault.Text}" + (fault.Kind is FaultKind.Altered or FaultKind.Version
                ? $" To go on with the simulator as it is now: sastro cancel {run.Key.Id}; sastro resume {run.Key.Id} --cluster"
                : ""));

    public SiloStanding this[string address] =>
        silos.TryGetValue(address, out SiloStanding? silo) ? silo
        : silos[address] = new(scheduler.PaceOf(address)) { HeardAt = run.Now };

    public bool IsGone(SiloStanding silo) =>
        !silo.IsLive || ((silo.IsSilent || silo.Report is null) && run.Now - silo.HeardAt > LongestSilence);

    /// <summary>Takes note of silos that came or went.</summary>
    public void Update(IReadOnlyList<SiloReport> reports)
    {
        IReadOnlySet<string> live = run.Cluster.Live();
        foreach (string address in live.Union(silos.Keys).ToArray())
        {
            lostAt = this[address].IsLive && !live.Contains(address) ? run.Now : lostAt;
            this[address].IsLive = live.Contains(address);
        }

        foreach (SiloReport report in reports)
        {
            this[report.Address].Report = report;
        }

        CompareVersions();
        Refresh();
    }

    public void Hear(SiloStanding silo)
    {
        bool wasQuiet = silo.IsQuiet;
        (silo.HeardAt, silo.IsQuiet, silo.IsSilent) = (run.Now, false, false);
        if (wasQuiet)
        {
            Refresh();
        }
    }

    public void Miss(SiloStanding silo)
    {
        silo.IsQuiet = silo.Address != run.Cluster.Self;
        Refresh();
    }

    public void NoteValue(SiloStanding silo, double sentAt)
    {
        if (double.IsInfinity(silo.WorkedAt) && run.Simulator is { } name && silo.Fault is null
            && silo.Report?.Complaints?.ContainsKey(name) == true)
        {
            // An earlier run set it aside. If this one has cause to as well, it will say so.
            run.Cluster.Agent(silo.Address).Complain(name, null).Ignore();
        }

        (silo.WorkedAt, silo.Strikes) = (Math.Max(silo.WorkedAt, sentAt), (0, silo.Strikes.All));
        silo.Retries = silo.Fault is null ? 0 : silo.Retries;
    }

    public void PutAside(SiloStanding silo, SiloFault fault)
    {
        bool isNews = silo.Fault?.Kind != fault.Kind;
        (silo.Fault, silo.RetryAt) = (fault, run.Now + Math.Min(LongestRest, FirstRest * (1 << Math.Min(silo.Retries, 8))));
        Refresh();
        if (run.Simulator is { } name)
        {
            run.Cluster.Agent(silo.Address).Complain(name, fault.Text).Ignore();
        }

        // With no other silo, it is the run that fails, and its message says why.
        if (isNews && (fault.Kind != FaultKind.Unable || All.Count(each => each.IsLive) > 1))
        {
            Name(silo, fault.Kind, $"was set aside: {fault.Text}");
        }
    }

    public void TakeBack(SiloStanding silo, bool isMended)
    {
        silo.Fault = null;
        Refresh();
        if (isMended && run.Simulator is { } name)
        {
            Log.SiloTakenBack(run.Services.Log, run.Key.Id, silo.Address);
            run.Cluster.Agent(silo.Address).Complain(name, null).Ignore();
        }
    }

    /// <summary>Names a silo in the run's warnings, the log and the metrics.</summary>
    public void Name(SiloStanding silo, FaultKind kind, string what)
    {
        string host = silo.Report?.Process is { } process ? $" ({process})" : "";
        run.Warn($"silo {silo.Address}{host} ", what);
        run.Services.Metrics?.CountSiloFault(silo.Address, Words.Of(kind));
    }

    /// <summary>The larger group, or of equal ones that with the oldest silo.</summary>
    public static IGrouping<T, SiloStanding>? Majority<T>(IEnumerable<IGrouping<T, SiloStanding>> groups) =>
        groups.MaxBy(group => (group.Count(), -group.Min(silo => silo.Generation)));

    private bool Offers(SiloStanding silo) =>
        silo.Report is { Draining: false } report && (run.Simulator is null || report.Simulators.Contains(run.Simulator));

    private string? VersionOf(SiloStanding silo) =>
        run.Simulator is null ? null : silo.Report?.Versions?.GetValueOrDefault(run.Simulator);

    private void CompareVersions()
    {
        SiloStanding[] stating = [.. All.Where(silo => silo.IsLive && Offers(silo) && VersionOf(silo) is not null)];
        if (Version is null && (run.Now > RollCallSeconds || All.All(silo => !silo.IsLive || silo.Report is not null)))
        {
            Version = Majority(stating.GroupBy(VersionOf))?.Key;
        }

        foreach (SiloStanding other in stating.Where(silo => Version is not null && VersionOf(silo) != Version))
        {
            if (other.Fault?.Kind != FaultKind.Version)
            {
                PutAside(other, new(FaultKind.Version, $"its catalog has version {UserText.Quote(VersionOf(other)!)} of the "
                    + $"simulator, and the run uses {UserText.Quote(Version!)}."));
            }
        }
    }

    private void Refresh()
    {
        Usable =
        [
            .. All.Where(silo => silo is { IsLive: true, IsQuiet: false, Fault: null } && Offers(silo)
                && (VersionOf(silo) is not { } version || version == Version)),
        ];
        scheduler.UseSilos(Usable.Select(silo => silo.Report!));
    }
}
