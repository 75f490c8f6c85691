using Sastro.Storage.Azure;
using Sastro.Storage.Cluster;
using Sastro.Storage.Documents;
using Sastro.Storage.Liveness;
using Sastro.Storage.Postgres;
using Sastro.Storage.Runs;
using Sastro.Storage.Sqlite;

namespace Sastro.Storage;

/// <summary>Where runs are kept, and where the silos of a cluster find each other.</summary>
/// <param name="name">What messages call it. It holds no secret.</param>
/// <param name="documents">Its contents.</param>
/// <param name="locks">Tells which of its users are alive.</param>
/// <param name="tables">Orleans' membership and reminders; by default they are documents too.</param>
internal sealed class Store(string name, IDocumentStore documents, ProcessLocks locks, IClusterTables? tables = null)
    : IDisposable
{
    public const string LocationVariable = "SASTRO_STORE";
    public const string DefaultLocation = ".sastro";

    public string Name => name;

    public IDocumentStore Documents => documents;

    public ProcessLocks Locks => locks;

    public IClusterTables Tables { get; } = tables ?? new DocumentClusterTables(documents);

    public RunRepository Runs { get; } = new(documents, TimeProvider.System);

    public ActiveRuns ActiveRuns { get; } = new(documents);

    public SiloRegister Silos { get; } = new(documents, locks);

    /// <summary>Where a SQLite store is; null for the other kinds.</summary>
    public string? Folder { get; init; }

    /// <summary>Takes the store's secrets out of a text that came from elsewhere, such as a library's error.</summary>
    public Func<string, string> Redact { get; init; } = text => text;

    /// <summary>The variable outside <c>SASTRO_*</c>, if any, from which the store took its secret.</summary>
    public string? SecretVariable { get; init; }

    /// <summary>Looks for settings of the store that cost its owner dearly once runs write to it.</summary>
    public Func<Task<IReadOnlyList<string>>> FindWarningsAsync { get; init; } = () => Task.FromResult<IReadOnlyList<string>>([]);

    /// <summary>A location as a command line may repeat it.</summary>
    public static string WithoutPassword(string location) =>
        PostgresUrl.IsMeant(location) ? new PostgresUrl(location).Shown : location;

    /// <summary>Opens the store that the user named, or the default one. Nothing is created before the first write.</summary>
    public static Store Open(string? location, string option = "--store")
    {
        location ??= Environment.GetEnvironmentVariable(LocationVariable) is { Length: > 0 } set ? set : DefaultLocation;
        if (string.IsNullOrWhiteSpace(location))
        {
            throw new BadInputException($"{option} is empty. Give a folder.");
        }

        if (location == AzureStore.Location)
        {
            return AzureStore.FromEnvironment();
        }

        if (PostgresUrl.IsMeant(location))
        {
            return PostgresStore.Open(location);
        }

        string folder = Path.GetFullPath(location);
        SqliteDocuments file = new(new(folder, Host.This, TimeProvider.System));
        return new(folder, file, new(Path.Combine(folder, ProcessLocks.FolderName), sharedByAll: true)) { Folder = folder };
    }

    public static Store InMemory() => new("memory", new MemoryDocuments(), new(null, sharedByAll: false));

    public void Dispose()
    {
        locks.Dispose();
        documents.Dispose();
    }
}
