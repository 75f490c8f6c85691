namespace Sastro.Storage.Documents;

/// <summary>A store for work that should leave nothing behind, such as an estimate.</summary>
internal sealed class MemoryDocuments : IDocumentStore
{
    private readonly SortedDictionary<string, Document> documents = new(StringComparer.Ordinal);

    public Task<Document?> ReadAsync(string key) => Locked(() => documents.GetValueOrDefault(key));

    public Task<string?> TryWriteAsync(string key, byte[] body, string? expected) => Locked(() =>
        documents.GetValueOrDefault(key)?.Version == expected
            ? (documents[key] = new([.. body], Tokens.New())).Version
            : null);

    public Task<bool> TryDeleteAsync(string key, string? expected) =>
        Locked(() => (expected is null || documents.GetValueOrDefault(key)?.Version == expected) && documents.Remove(key));

    public Task<IReadOnlyList<string>> ListAsync(string prefix) =>
        Locked<IReadOnlyList<string>>(() => [.. documents.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal))]);

    public void Dispose()
    {
    }

    private Task<T> Locked<T>(Func<T> work)
    {
        lock (documents)
        {
            return Task.FromResult(work());
        }
    }
}
