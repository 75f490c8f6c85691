using Sastro.Storage.Documents;

namespace Sastro.Storage.Runs;

/// <summary>
/// A mark for each run that the cluster may have to wake, so that recovery need not read every run ever stored. A run is
/// marked before it becomes active, and unmarked after it has ended.
/// </summary>
internal sealed class ActiveRuns(IDocumentStore documents)
{
    private const string Prefix = "active/";

    public async Task<IReadOnlyList<string>> ListAsync() =>
        [.. (await documents.ListAsync(Prefix)).Select(key => key.Split('/')[1])];

    public async Task<string?> VersionAsync(string id) => (await documents.ReadAsync(KeyOf(id)))?.Version;

    /// <summary>Always writes anew, so that whoever saw the run ended a moment ago can no longer unmark it.</summary>
    public async Task MarkAsync(string id)
    {
        while (await documents.TryWriteAsync(KeyOf(id), "{}"u8.ToArray(), await VersionAsync(id)) is null)
        {
        }
    }

    public Task UnmarkAsync(string id, string version) => documents.TryDeleteAsync(KeyOf(id), version);

    private static string KeyOf(string id) => $"{Prefix}{id}/mark";
}
