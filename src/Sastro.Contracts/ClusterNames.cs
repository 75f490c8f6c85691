namespace Sastro.Contracts;

internal static class ClusterNames
{
    /// <summary>A store holds one cluster, so every cluster can have the same id.</summary>
    public const string Id = "sastro";
}
