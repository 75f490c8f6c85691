using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>
/// Calls within one page: the statistics of each column of the whole page, or else the values from <paramref name="Start"/>
/// on, one column after another. A failed call has NaN in the first column.
/// </summary>
internal readonly record struct Segment(long Start, SampleStatistics[]? Page, double[]? Values);

/// <summary>The lengths of the outputs of one call; see <see cref="Readout.Lengths"/>.</summary>
internal sealed record OutputShape(long Draw, int[] Lengths);

/// <summary>What one call gave, in brief.</summary>
/// <param name="Draw">Its place in its sample.</param>
/// <param name="Digest">A hash of all its numbers.</param>
/// <param name="Value">The first of them that is not zero, to show.</param>
internal readonly record struct CallPrint(long Draw, long Digest, double Value)
{
    public static CallPrint Of(long draw, IEnumerable<double> numbers)
    {
        (long digest, double value) = (0, 0);
        foreach (double number in numbers)
        {
            // Adding zero makes one number of 0 and −0.
            digest = long.RotateLeft((digest ^ BitConverter.DoubleToInt64Bits(number + 0.0)) * 0x2545F4914F6CDD1D, 29) + 1;
            value = value == 0 && double.IsFinite(number) ? number : value;
        }

        return new(draw, digest, value);
    }
}

/// <summary>What one block of calls gave.</summary>
/// <param name="Done">The calls made: the block, or its beginning if time ran out.</param>
/// <param name="Segments">Their results, in order.</param>
/// <param name="Failure">What went wrong in the first call that failed, if any did.</param>
internal sealed record BlockResult(CallRange Done, Segment[] Segments, string? Failure)
{
    /// <summary>For each ranked column, all the segments that are whole pages.</summary>
    public Histogram[] Histograms { get; init; } = [];

    /// <summary>That of the first call that succeeded, if the request did not know it.</summary>
    public OutputShape? Shape { get; init; }

    /// <summary>Outputs that the simulator gave, and the problem does not list.</summary>
    public string[] Unlisted { get; init; } = [];

    /// <summary>A <see cref="CallRow"/> for each call, if they were asked for.</summary>
    public byte[]? Rows { get; init; }

    /// <summary>That of one of its last calls that succeeded, if it was asked for.</summary>
    public CallPrint? Print { get; init; }

    /// <summary>The block as if its failed calls had not been made, and their draws.</summary>
    public (BlockResult Sound, List<long> Failed) SplitOffFailures(int width)
    {
        (List<Segment> sound, List<long> failed) = ([], []);
        foreach (Segment segment in Segments)
        {
            if (segment.Values is not { } values)
            {
                sound.Add(segment);
                continue;
            }

            int count = values.Length / width;
            for (int start = 0, length; start < count; start += length + 1)
            {
                length = PageReducer.FirstFailure(values.AsSpan(start..count)) is >= 0 and int first ? first : count - start;
                double[] part = new double[length * width];
                for (int column = 0; column < width; column++)
                {
                    Array.Copy(values, (column * count) + start, part, column * length, length);
                }

                sound.AddRange(length > 0 ? [new(segment.Start + start, null, part)] : []);
                failed.AddRange(start + length < count ? [segment.Start + start + length] : []);
            }
        }

        return (this with { Segments = [.. sound], Failure = null }, failed);
    }

    /// <summary>The block as if it had made nothing but one call, which failed.</summary>
    public BlockResult FailureAt(long draw, int width) =>
        new(Done, [new(draw, null, [.. Enumerable.Repeat(double.NaN, width)])], Failure) { Unlisted = Unlisted, Rows = Rows };
}
