namespace Sastro.Storage.Cluster;

/// <summary>Releases differ in their messages and in the last bits of their draws, so a cluster runs only one.</summary>
internal static class Releases
{
    /// <summary>Its silos did not say which release they are.</summary>
    private const string First = "0.1.0";

    public static string This { get; } = typeof(Releases).Assembly.GetName().Version!.ToString(3);

    /// <summary>Names a silo of another release; null if there is none.</summary>
    public static string? Mismatch(IEnumerable<SiloPresence> silos) =>
        silos.FirstOrDefault(silo => silo.Release != This) is { } other
            ? $"The silo {other.Address} on {other.Process.Machine} runs sastro {other.Release ?? First}, and this is {This}."
            : null;
}
