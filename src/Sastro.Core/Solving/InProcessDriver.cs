using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>Runs the state machine to its end in this process, with no grains and no store.</summary>
internal static class InProcessDriver
{
    private static readonly Func<bool> Never = () => false;

    /// <param name="plan">The problem.</param>
    /// <param name="createEvaluator">Called once for each slot.</param>
    /// <param name="slots">Calls at once.</param>
    /// <param name="blockSize">The most calls in one block.</param>
    /// <param name="cancellation">Ends the run with an <see cref="OperationCanceledException"/>.</param>
    public static (SolverState State, List<IterationRecord> History) Run(
        SearchPlan plan, Func<IEvaluator> createEvaluator, int slots = 1, long blockSize = 1 << 20,
        CancellationToken cancellation = default)
    {
        Coordinator coordinator = new(plan);
        var clock = System.Diagnostics.Stopwatch.StartNew();
        RunProgress run = new(coordinator, coordinator.Start()) { Clock = () => clock.Elapsed.TotalSeconds };
        List<IterationRecord> history = [];
        BlockRunner?[] runners = new BlockRunner?[slots];
        try
        {
            while (run.Ledger is { } ledger)
            {
                long size = slots == 1 ? blockSize : Math.Clamp(ledger.OpenCalls / (4 * slots), 1, blockSize);

                // The clock is read between batches, so under a time limit each is a short one.
                size = run.State.Pace is { } pace ? Math.Clamp((long)(pace.Rate * plan.MaxSeconds!.Value / 200 / slots), 1, size)
                    : size;
                (int Request, CallRange Calls)[] blocks =
                    [.. ledger.Open.SelectMany(open => Cut(open.Request, open.Calls, size))
                        .Take(run.State.Pace is null ? 4096 : 2 * slots)];
                BlockResult[] results = new BlockResult[blocks.Length];
                int next = -1;
                Parallel.For(0, slots, new() { CancellationToken = cancellation }, slot =>
                {
                    for (int i; (i = Interlocked.Increment(ref next)) < blocks.Length;)
                    {
                        BlockRunner runner = runners[slot] ??= new(createEvaluator(), plan.NoiseDimensions);
                        SampleRequest request = ledger.Round.Requests[blocks[i].Request];
                        results[i] = runner.Run(plan.Seed, request, blocks[i].Calls, Never, cancellation);
                    }
                });
                for (int i = 0; i < blocks.Length; i++)
                {
                    if (run.Record(blocks[i].Request, results[i]).Finished is { } iteration)
                    {
                        history.Add(iteration);
                    }
                }

                run.Expire();
            }
        }
        catch (AggregateException wrapped)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(wrapped.InnerExceptions[0]);
        }
        finally
        {
            Array.ForEach(runners, runner => runner?.Dispose());
        }

        return (run.State, history);
    }

    private static IEnumerable<(int Request, CallRange Calls)> Cut(int request, CallRange calls, long size)
    {
        for (long start = calls.Start; start < calls.End; start += size)
        {
            yield return (request, new(start, Math.Min(calls.End, start + size)));
        }
    }
}
