using Sastro.Contracts;

namespace Sastro.Grains.Cluster;

/// <summary>All that a run's driver knows of the silos and says to them. A message may be lost, late or repeated.</summary>
internal interface ICluster
{
    /// <summary>The address of the driver's own silo.</summary>
    string Self { get; }

    /// <summary>The silos that have not been declared dead.</summary>
    IReadOnlySet<string> Live();

    /// <summary>The live silos that have described themselves, this one always among them.</summary>
    IReadOnlyList<SiloReport> Silos();

    /// <summary>Waits, briefly, for the silos that have not answered yet.</summary>
    Task<IReadOnlyList<SiloReport>> FreshSilosAsync();

    ISiloAgentGrain Agent(string silo);

    IOracleGrain Oracle(string silo, string name);
}

internal static class ClusterExtensions
{
    /// <summary>Ends a run's calls and simulators everywhere, since an earlier activation may have used any silo.</summary>
    public static void Release(this ICluster cluster, RunKey run)
    {
        foreach (string silo in cluster.Live())
        {
            cluster.Agent(silo).Release(run).Ignore();
        }
    }
}
