using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>
/// Calls within one page: the statistics of each column of the whole page, or else the values from <paramref name="Start"/>
/// on, one column after another. A failed call has NaN in the first column.
/// </summary>
internal readonly record struct Segment(long Start, SampleStatistics[]? Page, double[]? Values);

/// <summary>The lengths of the outputs of one call; see <see cref="Readout.Lengths"/>.</summary>
internal sealed record OutputShape(long Draw, int[] Lengths);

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
}
