using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace Sastro.Storage.Azure;

/// <summary>Finds the settings under which an account keeps, and bills, every blob that is overwritten.</summary>
internal static class KeptCopies
{
    private const int BlobsLookedAt = 100;
    private const string Cost = "so it keeps and bills every checkpoint, and a run writes one a second. "
        + "Turn that off under Data protection, or give Sastro an account of its own.";

    public static async Task<IReadOnlyList<string>> FindAsync(BlobServiceClient blobs, string containerName)
    {
        BlobContainerClient container = blobs.GetBlobContainerClient(containerName);
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(10));

        // A signature for one container may not read the account's settings, but it may list what they have kept.
        bool? softDeletes =
            await AskAsync(async () => (await blobs.GetPropertiesAsync(patience.Token)).Value.DeleteRetentionPolicy.Enabled)
            ?? await ListsAsync(BlobStates.Deleted | BlobStates.Snapshots, blob => blob.Deleted);
        bool? keepsVersions = await ListsAsync(BlobStates.Version, blob => blob.VersionId is not null);
        return
        [
            .. softDeletes == true ? [$"the Azure account has soft delete for blobs turned on, {Cost}"] : (string[])[],
            .. keepsVersions == true ? [$"the Azure account has versioning for blobs turned on, {Cost}"] : (string[])[],
        ];

        Task<bool?> ListsAsync(BlobStates states, Func<BlobItem, bool> isKept) => AskAsync(async () =>
        {
            Page<BlobItem> page = await container.GetBlobsAsync(BlobTraits.None, states, null, patience.Token)
                .AsPages(pageSizeHint: BlobsLookedAt).FirstAsync(patience.Token);
            return page.Values.Any(isKept);
        });
    }

    /// <summary>Null if the account will not say. That must not stop a run, which reports an outage by itself.</summary>
    private static async Task<bool?> AskAsync(Func<Task<bool>> question)
    {
        try
        {
            return await question();
        }
        catch (Exception)
        {
            return null;
        }
    }
}
