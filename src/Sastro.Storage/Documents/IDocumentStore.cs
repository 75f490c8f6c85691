namespace Sastro.Storage.Documents;

/// <summary>Stored bytes, and the version that a writer must name to replace them.</summary>
internal sealed record Document(byte[] Body, string Version);

/// <summary>
/// All that runs need of a store: bytes by key, with compare-and-swap. Every method throws
/// <see cref="UnavailableException"/> when the store cannot be reached; a write that throws may still have happened.
/// So may one that is refused: a store's client repeats a request whose reply it lost, and can then meet its own work.
/// </summary>
internal interface IDocumentStore : IDisposable
{
    Task<Document?> ReadAsync(string key);

    /// <summary>
    /// Writes if the stored version is <paramref name="expected"/>, null meaning none. Returns the new version, or null.
    /// </summary>
    Task<string?> TryWriteAsync(string key, byte[] body, string? expected);

    /// <summary>Deletes if the stored version is <paramref name="expected"/>, or whatever is there if that is null.</summary>
    Task<bool> TryDeleteAsync(string key, string? expected);

    /// <summary>The keys that start with the prefix, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListAsync(string prefix);
}
