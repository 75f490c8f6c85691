namespace Sastro.Storage.Sqlite;

/// <summary>A running system. Its containers have names of their own, but share its memory and so may share a store.</summary>
/// <param name="Kernel">Tells it from every other, in letters and digits.</param>
/// <param name="Name">What messages call it.</param>
internal sealed record Host(string Kernel, string Name)
{
    private const string BootId = "/proc/sys/kernel/random/boot_id";

    public static Host This { get; } = new(
        string.Concat((File.Exists(BootId) ? File.ReadAllText(BootId) : Environment.MachineName).Where(char.IsLetterOrDigit)),
        Environment.MachineName);
}
