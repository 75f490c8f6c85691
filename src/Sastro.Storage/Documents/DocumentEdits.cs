using System.Text.Json.Serialization.Metadata;
using Sastro.Storage.Runs;

namespace Sastro.Storage.Documents;

/// <summary>Typed reads and read-change-write loops over a document store.</summary>
internal static class DocumentEdits
{
    public static async Task<T?> ReadAsync<T>(this IDocumentStore documents, string key, JsonTypeInfo<T> type)
        where T : class => await documents.ReadAsync(key) is { } document ? StoredFormat.Read(key, document.Body, type) : null;

    /// <summary>
    /// Applies the change to the latest contents. Returns false, having written nothing, if the change gives null.
    /// </summary>
    public static async Task<bool> EditAsync<T>(
        this IDocumentStore documents, string key, JsonTypeInfo<T> type, Func<T?, T?> change)
        where T : class
    {
        while (true)
        {
            Document? current = await documents.ReadAsync(key);
            if (change(current is null ? null : StoredFormat.Read(key, current.Body, type)) is not { } changed)
            {
                return false;
            }

            if (await documents.TryWriteAsync(key, StoredFormat.Write(changed, type), current?.Version) is not null)
            {
                return true;
            }
        }
    }
}
