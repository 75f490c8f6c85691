using Sastro.Core.Sampling;
using static System.FormattableString;

namespace Sastro.Core.Evaluation;

/// <summary>All that a block brings back beside its values: its first failure, the shape of the outputs, and its rows.</summary>
internal sealed class BlockNotes : IDisposable
{
    /// <summary>
    /// A slot's own warning travels and is stored among the names of unlisted outputs, behind this mark. Those are in quotes, and
    /// the mark sorts before them, so no number of them can crowd it out.
    /// </summary>
    public const char WarningMark = '!';

    private const int MostRowBytes = 1 << 20;
    private const int LongestError = 500;
    private readonly IEvaluator evaluator;
    private readonly Readout readout;
    private readonly BinaryWriter? rows;
    private string[] unlisted = [];
    private string? failure;
    private OutputShape? shape;
    private CallPrint? print;

    public BlockNotes(IEvaluator evaluator, Readout readout, bool records)
    {
        (this.evaluator, this.readout) = (evaluator, readout);
        rows = records ? new(new MemoryStream()) : null;
        evaluator.Expect(readout.Lengths);
    }

    public bool IsFull => rows?.BaseStream.Length > MostRowBytes;

    /// <summary>Keeps the first few names in their order, so that the result does not depend on who came first.</summary>
    public static string[] Union(string[] names, IEnumerable<string> more) =>
        more.Except(names).Any() ? [.. names.Union(more).Order(StringComparer.Ordinal).Take(20)] : names;

    /// <summary>Looks at the latest batch, marks each failed call by NaN in the first column, and says if any was.</summary>
    public bool Take(long start, Span<double> values, int count)
    {
        bool anyFailed = PageReducer.FirstFailure(values) >= 0;
        for (int draw = 0; draw < count && (anyFailed || rows is not null || (shape is null && readout.Lengths is null)); draw++)
        {
            string? error = anyFailed ? MarkIfFailed(values, count, draw) : null;
            failure ??= error;
            if (error is null && readout.Lengths is null)
            {
                shape ??= new(start + draw, evaluator.LengthsOf(draw));
            }

            if (rows is not null)
            {
                string cause = error?.Split('\n')[0] ?? "";
                (evaluator.RowOf(draw) with { Error = cause[..Math.Min(cause.Length, LongestError)] }).Write(rows);
            }
        }

        unlisted = evaluator.Unlisted is var names && names.Any() ? Union(unlisted, names) : unlisted;
        return anyFailed;
    }

    /// <summary>
    /// Keeps the print of the batch's last call that succeeded. One that gave only zeros looks the same under most changes to a
    /// simulator, so an earlier one is preferred.
    /// </summary>
    public void Print(long start, ReadOnlySpan<double> values, int count)
    {
        for (int draw = count - 1; draw >= 0; draw--)
        {
            if (SampleStatistics.IsUsable(values[draw]))
            {
                var latest = CallPrint.Of(start + draw, evaluator.OutputsOf(draw) ?? [values[draw]]);
                print = latest.Value != 0 ? latest : print ?? latest;
                if (latest.Value != 0)
                {
                    return;
                }
            }
        }
    }

    public BlockResult Result(CallRange done, Segment[] segments) =>
        new(done, segments, failure)
        {
            Shape = shape,
            Unlisted = unlisted,
            Rows = ((MemoryStream?)rows?.BaseStream)?.ToArray(),
            Print = print,
        };

    public void Dispose() => rows?.Dispose();

    private string? MarkIfFailed(Span<double> values, int count, int draw)
    {
        for (int place = draw; place < values.Length; place += count)
        {
            if (!SampleStatistics.IsUsable(values[place]))
            {
                (double value, values[draw]) = (values[place], double.NaN);

                // Describing a failure is slow, and without a record only the first is told.
                return failure is not null && rows is null ? failure
                    : double.IsFinite(value) ? Invariant($"the value {value} is too large to compute with")
                    : evaluator.DescribeFailure(draw);
            }
        }

        return null;
    }
}
