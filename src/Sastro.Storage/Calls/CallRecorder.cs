using Sastro.Contracts;
using Sastro.Storage.Runs;

namespace Sastro.Storage.Calls;

/// <summary>Adds one driver's calls to a run's record. Its pages must be saved before a checkpoint that names them.</summary>
internal sealed class CallRecorder(CallRecord stored, long mostCalls = CallRecord.MostCalls)
{
    private const int PageBytes = 1 << 20;

    /// <summary>
    /// Up to here the newest calls ride in the checkpoint, which spares a slow simulator a page for every call.
    /// </summary>
    private const int RecentBytes = 1 << 14;
    private readonly string writer = Tokens.New();
    private readonly Queue<byte[]> unsaved = new();
    private readonly List<byte> open = [.. stored.Recent];
    private readonly CallPages[] earlier = stored.Pages;
    private CallRecord record = stored;
    private int pages;

    public bool IsFull => record.IsFull;

    public void Add(CallBatch batch)
    {
        long room = IsFull || record.Bytes >= CallRecord.MostBytes ? 0 : mostCalls - record.Calls;
        if (batch.Calls.Count > room)
        {
            (record, batch) = (record with { IsFull = true }, batch.Within(new(batch.Calls.Start, batch.Calls.Start + room)));
        }

        if (room > 0)
        {
            MemoryStream bytes = new();
            using BinaryWriter binary = new(bytes);
            batch.Write(binary);
            open.AddRange(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
            record = record with { Calls = record.Calls + batch.Calls.Count, Bytes = record.Bytes + bytes.Length };
            ClosePagePast(PageBytes);
        }
    }

    /// <summary>Takes out the calls so far of this round and the later ones.</summary>
    public void StrikeFrom(long round) => record = record with
    {
        Struck = [.. (record.Struck ?? []).Where(struck => struck.FromRound < round), new(record.Calls, round)],
    };

    /// <summary>The record as a checkpoint taken now should have it.</summary>
    public CallRecord Snapshot()
    {
        ClosePagePast(RecentBytes);
        return record with { Pages = pages == 0 ? earlier : [.. earlier, new(writer, pages)], Recent = [.. open] };
    }

    /// <summary>Saves the pages that there are now. A write that throws may be repeated.</summary>
    public async Task SavePagesAsync(RunRepository runs, RunKey run)
    {
        for (int left = unsaved.Count; left > 0; left--)
        {
            await runs.SaveCallsAsync(run, writer, pages - unsaved.Count, unsaved.Peek());
            unsaved.Dequeue();
        }
    }

    private void ClosePagePast(int bytes)
    {
        if (open.Count > bytes)
        {
            unsaved.Enqueue([.. open]);
            open.Clear();
            pages++;
        }
    }
}
