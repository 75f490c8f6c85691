using Sastro.Contracts;

namespace Sastro.Grains.Oracles;

/// <summary>
/// Blocks that wait for a slot. A free slot goes to the run that holds the fewest, then to the one served longest ago.
/// </summary>
internal sealed class FairQueue
{
    private readonly Dictionary<RunKey, Line> lines = [];
    private long turn;

    public int Queued { get; private set; }

    public int Running { get; private set; }

    /// <summary>No other block starts until this one has ended.</summary>
    public BlockId? ReservedFor { get; set; }

    /// <summary>Whether the block of the reservation has its slot.</summary>
    public bool IsReservationInUse { get; private set; }

    public int LoadBeside(RunKey run) =>
        Queued + Running - (lines.TryGetValue(run, out Line? line) ? line.Waiting.Count + line.Running : 0);

    public void Add(BlockJob job)
    {
        RunKey run = job.Order.Id.Run;
        if (!lines.TryGetValue(run, out Line? line))
        {
            // A newcomer joins at the back, or a run that keeps emptying its line would always be first.
            lines[run] = line = new() { ServedAt = turn };
        }

        line.Waiting.Add(job);
        Queued++;
    }

    public BlockJob? Take()
    {
        Line? next = null;
        foreach (Line line in lines.Values)
        {
            if (line.Waiting.Exists(MayStart)
                && (next is null || (line.Running, line.ServedAt).CompareTo((next.Running, next.ServedAt)) < 0))
            {
                next = line;
            }
        }

        if (next is null)
        {
            return null;
        }

        BlockJob job = next.Waiting.Find(MayStart)!;
        next.Waiting.Remove(job);
        IsReservationInUse = ReservedFor is not null;
        (next.Running, next.ServedAt, job.Started) = (next.Running + 1, ++turn, true);
        (Queued, Running) = (Queued - 1, Running + 1);
        return job;
    }

    public bool TryRemove(BlockJob job)
    {
        if (!lines.TryGetValue(job.Order.Id.Run, out Line? line) || !line.Waiting.Remove(job))
        {
            return false;
        }

        Queued--;
        CloseIfEmpty(job.Order.Id.Run, line);
        return true;
    }

    public void Finish(BlockJob job)
    {
        Line line = lines[job.Order.Id.Run];
        line.Running--;
        Running--;
        if (job.Order.Id == ReservedFor)
        {
            (ReservedFor, IsReservationInUse) = (null, false);
        }

        CloseIfEmpty(job.Order.Id.Run, line);
    }

    private bool MayStart(BlockJob job) => ReservedFor is null || job.Order.Id == ReservedFor;

    private void CloseIfEmpty(RunKey run, Line line)
    {
        if (line is { Running: 0, Waiting.Count: 0 })
        {
            lines.Remove(run);
        }
    }

    private sealed class Line
    {
        public List<BlockJob> Waiting { get; } = [];

        public int Running { get; set; }

        public long ServedAt { get; set; }
    }
}
