using System.Collections.Concurrent;
using System.Globalization;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Storage.Data;

/// <summary>Makes a data set's pieces visible, once all are written.</summary>
/// <param name="Upload">Names the pieces. A data set that is deleted and sent again shares none with its earlier self.</param>
/// <param name="Length">In bytes.</param>
internal sealed record DataHead(string Upload, long Length);

/// <summary>A data set is not in the store, or no longer. Whoever has the file can send it again.</summary>
internal sealed class DataMissingException(string hash) : Exception($"The store does not hold the data set {hash}.");

/// <summary>
/// Data sets by content hash, and the runs that use each. A run notes its use and then writes the head anew; a sweep reads
/// the head, finds no use, and deletes that version only. So either the sweep fails, or the run learns that the data is gone.
/// </summary>
internal sealed class DataSets(IDocumentStore documents, TimeProvider time)
{
    private const string Heads = "data/";
    private const string Pieces = "data-pieces/";
    private const string Uses = "data-uses/";

    // Small enough that no write holds SQLite's lock for long, and little is sent again after an outage.
    private const int PieceSize = 1 << 20;

    /// <summary>What was written this long ago, and still belongs to nothing, was left by a process that died.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(1);

    private readonly ConcurrentDictionary<string, WeakReference<DataFile>> inMemory = new();
    private readonly ConcurrentDictionary<string, Lazy<Task<DataFile>>> loading = new();

    public async Task<IReadOnlyList<string>> ListAsync() =>
        [.. (await documents.ListAsync(Heads)).Select(key => key.Split('/')[1])];

    /// <summary>Stores the file, unless the store has it.</summary>
    public async Task PutAsync(DataFile file, CancellationToken cancellation = default)
    {
        Remember(file);
        if (await documents.ReadAsync(HeadKey(file.Hash)) is not null)
        {
            return;
        }

        DataHead head = new(Invariant($"{time.GetUtcNow().ToUnixTimeSeconds()}-{Tokens.New()}"), file.Bytes.Length);
        using PatientDocuments patient = new(documents, time, cancellation);
        byte[] piece = [];
        for (int start = 0; start < head.Length && !cancellation.IsCancellationRequested; start += PieceSize)
        {
            // One buffer for all, or the garbage would add the file's size to the peak of memory.
            Array.Resize(ref piece, Math.Min(PieceSize, file.Bytes.Length - start));
            file.Bytes.AsSpan(start, piece.Length).CopyTo(piece);
            await patient.TryWriteAsync(PieceKey(file.Hash, head, start), piece, null);
        }

        // Someone else may have been quicker; or a store's client repeated this very write, and met its own work.
        byte[] body = StoredFormat.Write(head, StoredFormat.Default.DataHead);
        if (cancellation.IsCancellationRequested
            || (await patient.TryWriteAsync(HeadKey(file.Hash), body, null) is null && await ReadHeadAsync(file.Hash) != head))
        {
            await DeleteAllAsync($"{Pieces}{file.Hash}/{head.Upload}/");
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <exception cref="DataMissingException">The store does not have it.</exception>
    /// <exception cref="BadInputException">The hash is none, or what is stored is too large or damaged.</exception>
    public async Task<DataFile> ReadAsync(string hash)
    {
        if (inMemory.TryGetValue(hash, out WeakReference<DataFile>? known) && known.TryGetTarget(out DataFile? file))
        {
            return file;
        }

        Lazy<Task<DataFile>> load = loading.GetOrAdd(hash, _ => new(() => Task.Run(() => LoadAsync(hash))));
        try
        {
            return await load.Value;
        }
        finally
        {
            loading.TryRemove(new(hash, load));
        }
    }

    /// <summary>Keeps the data set for a run that is about to be stored.</summary>
    /// <exception cref="DataMissingException">The store does not have it.</exception>
    public async Task HoldAsync(string hash, RunKey run)
    {
        string use = UseKey(hash, run);
        await documents.TryWriteAsync(use, StoredFormat.Write(time.GetUtcNow(), StoredFormat.Default.DateTimeOffset), null);
        while (await documents.ReadAsync(HeadKey(hash)) is { } head)
        {
            if (await documents.TryWriteAsync(HeadKey(hash), head.Body, head.Version) is not null)
            {
                return;
            }
        }

        await documents.TryDeleteAsync(use, null);
        throw new DataMissingException(hash);
    }

    public Task ReleaseAsync(string hash, RunKey run) => documents.TryDeleteAsync(UseKey(hash, run), null);

    /// <summary>Deletes a data set if no run uses it.</summary>
    /// <param name="hash">The data set.</param>
    /// <param name="isStored">Whether a run exists.</param>
    public async Task SweepAsync(string hash, Func<RunKey, Task<bool>> isStored)
    {
        if (await documents.ReadAsync(HeadKey(hash)) is not { } head)
        {
            return;
        }

        foreach (string use in await documents.ListAsync($"{Uses}{hash}/"))
        {
            if (use.Split('/') is not [_, _, string id, string incarnation] || await isStored(new(id, incarnation))
                || (await documents.ReadAsync(use) is { } note
                    && !IsAbandoned(StoredFormat.Read(use, note.Body, StoredFormat.Default.DateTimeOffset))))
            {
                return;
            }

            await documents.TryDeleteAsync(use, null);
        }

        string upload = StoredFormat.Read($"data set {hash}", head.Body, StoredFormat.Default.DataHead).Upload;
        if (await documents.TryDeleteAsync(HeadKey(hash), head.Version) || (await ReadHeadAsync(hash))?.Upload != upload)
        {
            await DeleteAllAsync($"{Pieces}{hash}/{upload}/");
        }
    }

    /// <summary>Deletes the pieces of uploads that never got a head, or lost it.</summary>
    public async Task SweepPiecesAsync()
    {
        foreach (string[] key in (await documents.ListAsync(Pieces)).Select(key => key.Split('/')).DistinctBy(key => key[2]))
        {
            (string hash, string upload) = (key[1], key[2]);
            if (long.TryParse(upload.Split('-')[0], CultureInfo.InvariantCulture, out long began)
                && IsAbandoned(DateTimeOffset.FromUnixTimeSeconds(began)) && (await ReadHeadAsync(hash))?.Upload != upload)
            {
                await DeleteAllAsync($"{Pieces}{hash}/{upload}/");
            }
        }
    }

    /// <summary>The notes of use of every run with this id.</summary>
    public async Task<IReadOnlyList<string>> UsesOfAsync(string id) =>
        [.. (await documents.ListAsync(Uses)).Where(key => key.Split('/')[2] == id)];

    private static string HeadKey(string hash) => $"{Heads}{hash}/head";

    private static string PieceKey(string hash, DataHead head, int start) => Invariant($"{Pieces}{hash}/{head.Upload}/{start}");

    private static string UseKey(string hash, RunKey run) => $"{Uses}{hash}/{run.Id}/{run.Incarnation}";

    private bool IsAbandoned(DateTimeOffset written) => time.GetUtcNow() - written > Abandoned;

    private Task<DataHead?> ReadHeadAsync(string hash) => documents.ReadAsync(HeadKey(hash), StoredFormat.Default.DataHead);

    private void Remember(DataFile file)
    {
        foreach (KeyValuePair<string, WeakReference<DataFile>> gone in inMemory.Where(entry => !entry.Value.TryGetTarget(out _)))
        {
            inMemory.TryRemove(gone);
        }

        inMemory.TryAdd(file.Hash, new(file));
    }

    private async Task<DataFile> LoadAsync(string hash)
    {
        DataHead head = DataFile.IsHash(hash)
            ? await ReadHeadAsync(hash) ?? throw new DataMissingException(hash)
            : throw new BadInputException("The submission names its data set by something that is no SHA-256 hash.");
        byte[] bytes = head.Length is >= 0 and <= DataFile.LargestSize
            ? new byte[head.Length]
            : throw new BadInputException($"The stored data set {hash} is larger than the limit of 256 MB.");
        for (int start = 0; start < bytes.Length; start += PieceSize)
        {
            (await documents.ReadAsync(PieceKey(hash, head, start)))?.Body.AsSpan().TryCopyTo(bytes.AsSpan(start));
        }

        DataFile file = new(bytes);
        if (file.Hash != hash)
        {
            // A sweep may have taken the pieces from under this read.
            throw await ReadHeadAsync(hash) != head
                ? new DataMissingException(hash)
                : new BadInputException($"The stored data set {hash} is damaged. Delete the runs that use it, and submit again.");
        }

        Remember(file);
        return file;
    }

    private async Task DeleteAllAsync(string prefix)
    {
        foreach (string key in await documents.ListAsync(prefix))
        {
            await documents.TryDeleteAsync(key, null);
        }
    }
}
