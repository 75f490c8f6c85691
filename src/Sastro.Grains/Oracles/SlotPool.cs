using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Grains.Telemetry;

namespace Sastro.Grains.Oracles;

/// <summary>The silo's slots. Each is a thread of its own, since simulators on the thread pool would starve the grains.</summary>
internal sealed class SlotPool(SiloSettings settings, TimeProvider time) : IDisposable
{
    /// <summary>A block that outlasts its estimate hands back what it has, so that finished work is saved soon.</summary>
    private static readonly TimeSpan YieldAfter = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan ReservationLease = TimeSpan.FromSeconds(5);
    private readonly FairQueue queue = new();
    private readonly List<Thread> threads = [];
    private bool closed;
    private long calls;
    private long reservedAt;

    public long Calls => Interlocked.Read(ref calls);

    /// <summary>The silo drains: blocks hand back what they have after their next call.</summary>
    public bool Hurry { get; set; }

    public (int Busy, int Queued) Load()
    {
        lock (queue)
        {
            return (queue.Running, queue.Queued);
        }
    }

    public int LoadBeside(RunKey run)
    {
        lock (queue)
        {
            return queue.LoadBeside(run);
        }
    }

    public void Add(BlockJob job)
    {
        lock (queue)
        {
            queue.Add(job);
            if (!closed && threads.Count < Math.Min(settings.Slots, queue.Running + queue.Queued))
            {
                threads.Add(new(Work) { IsBackground = true, Name = $"slot {threads.Count + 1}" });
                threads[^1].UnsafeStart();
            }

            Monitor.Pulse(queue);
        }
    }

    /// <summary>Keeps all slots for one block, unless they are kept for another. Returns whether all are free.</summary>
    public bool Reserve(BlockId block)
    {
        lock (queue)
        {
            if ((queue.ReservedFor ??= block) != block)
            {
                return false;
            }

            reservedAt = time.GetTimestamp();
            return queue.Running == 0 || queue.IsReservationInUse;
        }
    }

    public void EndLapsedReservation()
    {
        lock (queue)
        {
            if (queue is { ReservedFor: not null, IsReservationInUse: false }
                && time.GetElapsedTime(reservedAt) > ReservationLease)
            {
                queue.ReservedFor = null;
                Monitor.PulseAll(queue);
            }
        }
    }

    public bool TryRemove(BlockJob job)
    {
        lock (queue)
        {
            return queue.TryRemove(job);
        }
    }

    public void Dispose()
    {
        lock (queue)
        {
            closed = true;
            Monitor.PulseAll(queue);
        }

        // A .NET simulator may ignore its cancellation, and must not hold the process up.
        long start = time.GetTimestamp();
        threads.ForEach(thread => thread.Join(Math.Max(0, 2000 - (int)time.GetElapsedTime(start).TotalMilliseconds)));
    }

    private void Work()
    {
        while (Next() is { } job)
        {
            BlockReply reply = Tracing.Trace(job, Evaluate);
            lock (queue)
            {
                bool wasReserved = queue.ReservedFor is not null;
                queue.Finish(job);
                if (wasReserved)
                {
                    Monitor.PulseAll(queue);
                }
            }

            job.Finish(reply);
        }
    }

    private BlockJob? Next()
    {
        lock (queue)
        {
            BlockJob? job = null;
            while (!closed && (job = queue.Take()) is null)
            {
                Monitor.Wait(queue);
            }

            return job;
        }
    }

    private BlockReply Evaluate(BlockJob job)
    {
        BlockOrder order = job.Order;
        BlockRunner? runner = null;
        try
        {
            if (order.Afresh)
            {
                job.Simulator.DropIdleRunners();
            }

            (runner, bool cold) = job.Simulator.Rent();
            job.Evaluator = runner.Evaluator;
            long start = time.GetTimestamp();
            BlockResult result = runner.Run(
                order.Seed, order.ToRequest(), new(order.Id.Start, order.Id.End),
                () => Hurry || time.GetElapsedTime(start) > YieldAfter, job.Cancellation, order.Records, order.Prints);
            Interlocked.Add(ref calls, result.Done.Count);
            BlockReply reply = BlockReply.Of(result, time.GetElapsedTime(start).TotalSeconds) with
            {
                Log = runner.Evaluator.LogTail,
                Cold = cold,
            };
            job.Simulator.Return(runner);

            // Whatever stops this silo may have stopped its simulators too. A true failure will show again on another silo.
            return Hurry && result.Failure is not null ? new(BlockStatus.Returned) { End = reply.End } : reply;
        }
        catch (Exception error)
        {
            runner?.Dispose();
            return job.Cancellation.IsCancellationRequested
                ? new(BlockStatus.Returned)
                : new(BlockStatus.Unable) { Problem = error.Message };
        }
    }
}
