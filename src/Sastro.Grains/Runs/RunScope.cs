using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Grains.Cluster;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Runs;

/// <summary>What the parts of one driver share. They all live on the run grain's scheduler, and so need no locks.</summary>
internal sealed class RunScope
{
    private const int MostWarnings = 20;
    private readonly long startedAt;

    public RunScope(RunRecord origin, RunServices services)
    {
        (Origin, Services, startedAt) = (origin, services, services.Time.GetTimestamp());
        Progress = new(new(origin.Plan), origin.State, origin.Round) { Clock = () => origin.Seconds + Now };
        (Warnings, RepeatedCalls, Rewinds) = (origin.SiloWarnings, origin.RepeatedCalls, origin.Rewinds ?? 0);
    }

    /// <summary>The checkpoint that the driver began with.</summary>
    public RunRecord Origin { get; }

    public RunServices Services { get; }

    public RunProgress Progress { get; }

    public RunKey Key => Origin.Key;

    /// <summary>The catalog entry that it needs. Without one, silos run only Sastro's own code, and cannot differ.</summary>
    public string? Simulator => Services.Settings.IsEmbedded ? null : Origin.Simulator;

    public ICluster Cluster => Services.Cluster;

    /// <summary>Seconds since the driver began.</summary>
    public double Now => Services.Time.GetElapsedTime(startedAt).TotalSeconds;

    public long RepeatedCalls { get; set; }

    public int Rewinds { get; set; }

    public string[]? Warnings { get; private set; }

    /// <summary>Why the run cannot go on.</summary>
    public string? Failure { get; set; }

    /// <summary>The driver no longer listens to the silos.</summary>
    public bool IsDetached { get; set; }

    /// <summary>Adds a warning to the result, in place of an earlier one on the same subject.</summary>
    public void Warn(string subject, string what)
    {
        Log.RunWarning(Services.Log, Key.Id, subject + what);
        IEnumerable<string> others = (Warnings ?? []).Where(each => !each.StartsWith(subject, StringComparison.Ordinal));
        Warnings = [.. others.TakeLast(MostWarnings - 1), subject + what];
    }

    /// <summary>Lets work go on beside the driver's loop. A fault of ours in it fails the run, lest it wait for ever.</summary>
    public void Begin(Func<Task> work) => _ = GuardAsync(work);

    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception fault)
        {
            Log.SolverFault(Services.Log, Key.Id, fault);
            (Failure, IsDetached) = (RunLifecycle.Describe(fault), true);
        }
    }
}
