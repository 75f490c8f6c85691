using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>
/// The gate that every simulator call passes: makes a block's draws, calls the evaluator and reduces whole pages.
/// </summary>
internal sealed class BlockRunner(IEvaluator evaluator, int noiseDimensions) : IDisposable
{
    private readonly DrawBatch batch = new(noiseDimensions, evaluator.BatchSize);
    private double[] buffer = [];

    public IEvaluator Evaluator => evaluator;

    /// <param name="seed">The run's seed.</param>
    /// <param name="request">The sample.</param>
    /// <param name="block">The calls to make.</param>
    /// <param name="shouldYield">Asked between batches; true hands back what is done so far.</param>
    /// <param name="cancellation">Abandons the block.</param>
    public BlockResult Run(
        long seed, SampleRequest request, CallRange block, Func<bool> shouldYield, CancellationToken cancellation)
    {
        SampleDesign design = request.Design;
        List<Segment> segments = [];
        string? failure = null;
        long next = block.Start;
        bool yielded = false;
        while (next < block.End && !yielded)
        {
            CallRange page = design.Page(next / design.PageSize);
            int wanted = (int)page.Intersect(new(next, block.End)).Count;
            if (buffer.Length < wanted)
            {
                buffer = new double[wanted];
            }

            int filled = 0;
            bool pageFailed = false;
            while (filled < wanted && !yielded)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> values = buffer.AsSpan(filled, Math.Min(evaluator.NextBatchSize(request.Point), wanted - filled));
                Draws.Fill(seed, design, next + filled, values.Length, batch);
                evaluator.Evaluate(request.Point, batch, values, cancellation);
                if (PageReducer.FirstFailure(values) is >= 0 and int failed)
                {
                    pageFailed = true;
                    failure ??= double.IsFinite(values[failed])
                        ? FormattableString.Invariant($"the value {values[failed]} is too large to compute with")
                        : evaluator.DescribeFailure(failed);
                }

                filled += values.Length;
                yielded = shouldYield();
            }

            Span<double> done = buffer.AsSpan(0, filled);
            segments.Add(filled == page.Count && !pageFailed && !request.KeepValues
                ? new(next, PageReducer.Reduce(done, design.GroupSize), null)
                : new(next, default, done.ToArray()));
            next += filled;

            // Failed pages travel as values, so a block in a failing region is cut short to keep its reply small.
            yielded |= pageFailed;
        }

        return new(new(block.Start, next), [.. segments], failure);
    }

    public void Dispose() => evaluator.Dispose();
}
