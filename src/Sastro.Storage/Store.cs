using Sastro.Storage.Documents;
using Sastro.Storage.Runs;
using Sastro.Storage.Sqlite;

namespace Sastro.Storage;

/// <summary>Where runs are kept.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="documents">Its contents.</param>
/// <param name="lockFolder">Where processes that own runs hold their locks; null if no other process can see the store.</param>
internal sealed class Store(string name, IDocumentStore documents, string? lockFolder) : IDisposable
{
    public const string LocationVariable = "SASTRO_STORE";
    public const string DefaultLocation = ".sastro";
    private readonly Lock gate = new();
    private (RunOwner Owner, ProcessLock? Lock)? claim;

    public string Name => name;

    public IDocumentStore Documents => documents;

    public RunRepository Runs { get; } = new(documents);

    /// <summary>Opens the store that the user named, or the default one. Nothing is created before the first write.</summary>
    public static Store Open(string? location)
    {
        location ??= Environment.GetEnvironmentVariable(LocationVariable) is { Length: > 0 } set ? set : DefaultLocation;
        if (string.IsNullOrWhiteSpace(location))
        {
            throw new BadInputException("--store is empty. Give a folder.");
        }

        string folder = Path.GetFullPath(location);
        return new(folder, new SqliteDocuments(folder), Path.Combine(folder, "locks"));
    }

    public static Store InMemory() => new("memory", new MemoryDocuments(), null);

    /// <summary>This process as the owner of embedded runs, until the store is disposed.</summary>
    public RunOwner Claim()
    {
        lock (gate)
        {
            if (claim is null)
            {
                RunOwner owner = new(Environment.MachineName, Environment.ProcessId, Tokens.New());
                claim = (owner, lockFolder is null ? null : new ProcessLock(lockFolder, owner.Token));
            }

            return claim.Value.Owner;
        }
    }

    public bool IsAlive(RunOwner owner) => owner == claim?.Owner || (lockFolder is not null && ProcessLock.IsHeld(lockFolder, owner.Token));

    public void Dispose()
    {
        claim?.Lock?.Dispose();
        claim = null;
        documents.Dispose();
    }
}
