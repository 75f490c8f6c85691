using System.Text;
using Sastro.Storage.Documents;
using Sastro.Storage.Liveness;

namespace Sastro.Storage.Cluster;

/// <summary>
/// The silos' own entries. Orleans' table lists a killed silo as active until another votes it out; these tell a client,
/// or the first silo after a crash, who is really there.
/// </summary>
internal sealed class SiloRegister(IDocumentStore documents, ProcessLocks locks)
{
    private const string Prefix = "silos/";

    public Task WriteAsync(SiloPresence presence) =>
        documents.EditAsync(KeyOf(presence.Address), ClusterDocuments.Default.SiloPresence, _ => presence);

    public Task<SiloPresence?> ReadAsync(string address) =>
        documents.ReadAsync(KeyOf(address), ClusterDocuments.Default.SiloPresence);

    public Task RemoveAsync(string address) => documents.TryDeleteAsync(KeyOf(address), null);

    public async Task<IReadOnlyList<SiloPresence>> ServingAsync() =>
        [.. (await LiveAsync()).Where(silo => silo.Gateway is not null)];

    /// <summary>Those that are still joining too.</summary>
    public async Task<IReadOnlyList<SiloPresence>> LiveAsync()
    {
        IReadOnlyList<string> keys = await documents.ListAsync(Prefix);
        SiloPresence?[] all =
            await Task.WhenAll(keys.Select(key => documents.ReadAsync(key, ClusterDocuments.Default.SiloPresence)));
        return [.. all.OfType<SiloPresence>().Where(silo => locks.IsAlive(silo.Process, silo.SeenAt))];
    }

    /// <summary>Removes the entries of silos that ended before they had joined, which no vote will ever strike out.</summary>
    /// <param name="members">The addresses that Orleans' table lists.</param>
    public async Task SweepAsync(IEnumerable<string> members)
    {
        foreach (string key in (await documents.ListAsync(Prefix)).Except(members.Select(KeyOf)))
        {
            if (await documents.ReadAsync(key, ClusterDocuments.Default.SiloPresence) is { } silo
                && !locks.IsAlive(silo.Process, silo.SeenAt))
            {
                await documents.TryDeleteAsync(key, null);
            }
        }
    }

    private static string KeyOf(string address) => Prefix + Convert.ToHexStringLower(Encoding.UTF8.GetBytes(address));
}
