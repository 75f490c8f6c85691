using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Configuration;
using Orleans.Serialization.Activators;
using Orleans.Serialization.Serializers;
using Orleans.Storage;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Azure;

/// <summary>Documents in Orleans' blob grain storage, used without a silo so that a console can read them too.</summary>
internal sealed class AzureDocuments : IDocumentStore
{
    // The provider names a blob "{state}-{grain type}/{key}.json".
    private const string State = "document";
    private const string GrainType = "sastro";
    private const string BlobPrefix = $"{State}-{GrainType}/";
    private const string BlobSuffix = ".json";
    private readonly AzureBlobGrainStorage storage;
    private readonly BlobContainerClient container;
    private readonly string shownName;
    private readonly Func<string, string> redact;

    /// <summary>Whether the account has shown a hierarchical namespace, in which each folder is an empty blob.</summary>
    private bool hasFolders;

    public AzureDocuments(BlobServiceClient blobs, string containerName, string shownName, Func<string, string> redact)
    {
        (this.shownName, this.redact) = (shownName, redact);
        container = blobs.GetBlobContainerClient(containerName);
        Plumbing plumbing = new(container);
        AzureBlobStorageOptions options =
            new() { ContainerName = containerName, BlobServiceClient = blobs, GrainStorageSerializer = plumbing };
        storage = new(State, options, plumbing, plumbing, NullLogger<AzureBlobGrainStorage>.Instance);
    }

    public Task<Document?> ReadAsync(string key) => GuardAsync(async () =>
    {
        GrainState<Bytes> state = new(new());
        await storage.ReadStateAsync(State, IdOf(key), state);
        return state.RecordExists ? new Document(state.State!.Body, state.ETag!) : null;
    });

    public Task<string?> TryWriteAsync(string key, byte[] body, string? expected) => GuardAsync(async () =>
    {
        GrainState<Bytes> state = new(new() { Body = body }, expected);
        await storage.WriteStateAsync(State, IdOf(key), state);
        return state.ETag;
    });

    public Task<bool> TryDeleteAsync(string key, string? expected) => GuardAsync(async () =>
    {
        // The provider cannot delete without a version, nor say whether it deleted anything.
        BlobRequestConditions? conditions = expected is null ? null : new() { IfMatch = new ETag(expected) };
        bool deleted = await container.GetBlobClient(BlobPrefix + key + BlobSuffix).DeleteIfExistsAsync(conditions: conditions);
        await (hasFolders ? DeleteEmptyFoldersAsync(key) : Task.CompletedTask);
        return deleted;
    });

    public async Task<IReadOnlyList<string>> ListAsync(string prefix) => await GuardAsync(async () =>
    {
        List<string> keys = [];
        await foreach (BlobItem blob in container.GetBlobsAsync(BlobTraits.None, BlobStates.None, BlobPrefix + prefix, default))
        {
            // No document is empty. The name alone cannot tell, since a run's id may end in the suffix too.
            if (blob.Properties.ContentLength == 0)
            {
                hasFolders = true;
            }
            else if (blob.Name.EndsWith(BlobSuffix, StringComparison.Ordinal))
            {
                keys.Add(blob.Name[BlobPrefix.Length..^BlobSuffix.Length]);
            }
        }

        keys.Sort(StringComparer.Ordinal);
        return keys;
    }) ?? [];

    public void Dispose()
    {
    }

    private static GrainId IdOf(string key) => GrainId.Create(GrainType, key);

    /// <summary>Folders outlast their blobs, and each run that ever was would slow the listing of those that are active.</summary>
    private async Task DeleteEmptyFoldersAsync(string key)
    {
        string[] path = key.Split('/');
        try
        {
            for (int depth = path.Length - 1; depth > 1; depth--)
            {
                await container.DeleteBlobAsync(BlobPrefix + string.Join('/', path[..depth]));
            }
        }
        catch (RequestFailedException)
        {
            // Azure refuses to delete a folder that still holds something.
        }
    }

    /// <summary>
    /// A version that does not match, or a missing blob or container, gives the default. All else is an outage.
    /// </summary>
    private async Task<T?> GuardAsync<T>(Func<Task<T>> request)
    {
        try
        {
            return await Task.Run(request).ConfigureAwait(false);
        }
        catch (Exception error) when (error is InconsistentStateException
            or RequestFailedException { Status: 412 }
            or RequestFailedException { ErrorCode: "BlobNotFound" or "ContainerNotFound" or "BlobAlreadyExists" })
        {
            return default;
        }
        catch (Exception error)
        {
            Exception cause = error is AggregateException { InnerException: { } first } ? first : error;
            throw new UnavailableException(
                redact($"The store {shownName} cannot be used: {cause.Message.Split('\n')[0].Trim()}"))
            {
                MayPass = cause is not RequestFailedException { Status: >= 400 and < 500 and not (408 or 429) },
            };
        }
    }

    private sealed class Bytes
    {
        public byte[] Body { get; init; } = [];
    }

    /// <summary>What the provider would get from a silo. Its default serializer would write .NET type names.</summary>
    private sealed class Plumbing(BlobContainerClient container)
        : IGrainStorageSerializer, IBlobContainerFactory, IActivatorProvider
    {
        public BinaryData Serialize<T>(T? input) => new(((Bytes)(object)input!).Body);

        public T Deserialize<T>(BinaryData input) => (T)(object)new Bytes { Body = input.ToArray() };

        public BlobContainerClient GetBlobContainerClient(GrainId grainId) => container;

        public Task InitializeAsync(BlobServiceClient client) => Task.CompletedTask;

        public IActivator<T> GetActivator<T>() => new Maker<T>();
    }

    private sealed class Maker<T> : IActivator<T>
    {
        public T Create() => (T)(object)new Bytes();
    }
}
