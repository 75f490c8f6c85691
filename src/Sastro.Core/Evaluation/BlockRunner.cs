using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>
/// The gate that every simulator call passes: makes a block's draws, calls the evaluator and reduces whole pages.
/// </summary>
internal sealed class BlockRunner(IEvaluator evaluator, int noiseDimensions) : IDisposable
{
    /// <summary>A block is cut short once its reply holds so many numbers.</summary>
    private const int MostNumbers = 1 << 18;
    private readonly DrawBatch batch = new(noiseDimensions, evaluator.BatchSize);
    private double[] pageValues = [];
    private double[] batchValues = [];

    public IEvaluator Evaluator => evaluator;

    /// <param name="seed">The run's seed.</param>
    /// <param name="request">The sample.</param>
    /// <param name="block">The calls to make.</param>
    /// <param name="shouldYield">Asked between batches; true hands back what is done so far.</param>
    /// <param name="cancellation">Abandons the block.</param>
    /// <param name="records">Whether to bring back a row for each call.</param>
    /// <param name="prints">Whether to bring back the print of one call.</param>
    public BlockResult Run(
        long seed, SampleRequest request, CallRange block, Func<bool> shouldYield, CancellationToken cancellation,
        bool records = false, bool prints = false)
    {
        (SampleDesign design, int[] ranked) = (request.Design, request.KeepValues ? [] : request.Readout.Ranked);
        Histogram[] histograms = [.. ranked.Select(_ => new Histogram())];
        using BlockNotes notes = new(evaluator, request.Readout, records);
        List<Segment> segments = [];
        (long next, long numbers, bool yielded) = (block.Start, 0, false);
        while (next < block.End && !yielded)
        {
            CallRange page = design.Page(next / design.PageSize);
            int wanted = (int)page.Intersect(new(next, block.End)).Count;
            Span<double> values = Room(ref pageValues, wanted * design.Width);
            (int filled, bool pageFailed) = (0, false);
            while (filled < wanted && !yielded)
            {
                cancellation.ThrowIfCancellationRequested();
                int count = Math.Min(evaluator.NextBatchSize(request.Point), wanted - filled);
                Draws.Fill(seed, design, next + filled, count, batch);
                Span<double> made = design.Width == 1 ? values.Slice(filled, count) : Room(ref batchValues, count * design.Width);
                evaluator.Evaluate(request.Point, batch, made, cancellation);
                pageFailed |= notes.Take(next + filled, made, count);
                if (prints)
                {
                    notes.Print(next + filled, made, count);
                }

                if (design.Width > 1)
                {
                    CopyColumns(made, count, values[filled..], wanted, count, design.Width);
                }

                filled += count;
                yielded = shouldYield() || notes.IsFull;
            }

            if (filled == page.Count && !pageFailed && !request.KeepValues)
            {
                segments.Add(new(next, PageReducer.ReduceColumns(values, design, mayHaveGaps: false), null));
                for (int i = 0; i < ranked.Length; i++)
                {
                    histograms[i].Add(values.Slice(ranked[i] * filled, filled));
                }
            }
            else
            {
                segments.Add(new(next, null, new double[filled * design.Width]));
                CopyColumns(values, wanted, segments[^1].Values, filled, filled, design.Width);
            }

            next += filled;
            numbers += segments[^1].Values?.Length ?? (7 * design.Width);

            // Failed pages travel as values, so a block in a failing region is cut short to keep its reply small.
            yielded |= pageFailed || numbers > MostNumbers;
        }

        return notes.Result(new(block.Start, next), [.. segments]) with { Histograms = histograms };
    }

    public void Dispose() => evaluator.Dispose();

    private static Span<double> Room(ref double[] buffer, int length) =>
        (buffer = buffer.Length < length ? new double[length] : buffer).AsSpan(0, length);

    private static void CopyColumns(Span<double> from, int fromStride, Span<double> to, int toStride, int count, int width)
    {
        for (int column = 0; column < width; column++)
        {
            from.Slice(column * fromStride, count).CopyTo(to[(column * toStride)..]);
        }
    }
}
