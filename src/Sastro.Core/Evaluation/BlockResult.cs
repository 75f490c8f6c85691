using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>
/// Calls within one page: the statistics of the whole page, or else the values from <paramref name="Start"/> on.
/// </summary>
internal readonly record struct Segment(long Start, SampleStatistics Page, double[]? Values);

/// <summary>What one block of calls gave.</summary>
/// <param name="Done">The calls made: the block, or its beginning if time ran out.</param>
/// <param name="Segments">Their results, in order.</param>
/// <param name="Failure">What went wrong in the first call that failed, if any did.</param>
internal sealed record BlockResult(CallRange Done, Segment[] Segments, string? Failure);
