using Sastro.Core.Evaluation;

namespace Sastro.Contracts;

internal enum BlockStatus
{
    Queued,
    Running,
    Done,

    /// <summary>Handed back undone, through no fault of the simulator.</summary>
    Returned,

    /// <summary>This silo cannot run the simulator at all.</summary>
    Unable,
}

/// <summary>Where a block stands, with its stratum statistics once it is done.</summary>
[GenerateSerializer, Immutable, Alias("block-reply")]
internal sealed record BlockReply(BlockStatus Status)
{
    /// <summary>The end of the calls made, which may be short of the order's.</summary>
    [Id(0)]
    public long End { get; init; }

    [Id(1)]
    public SegmentMessage[] Segments { get; init; } = [];

    /// <summary>What went wrong in the first call that failed, or why the silo is unable.</summary>
    [Id(2)]
    public string? Problem { get; init; }

    /// <summary>The time that the block held its slot.</summary>
    [Id(3)]
    public double Seconds { get; init; }

    /// <summary>The blocks of other runs that this silo runs or has queued.</summary>
    [Id(4)]
    public int OtherLoad { get; init; }

    /// <summary>The last lines that the simulator logged.</summary>
    [Id(5)]
    public string? Log { get; init; }

    /// <summary>A warning about a call that has been open for long.</summary>
    [Id(6)]
    public string? Waiting { get; init; }

    /// <summary>The block had to start its simulator, so its time says little about a call's.</summary>
    [Id(7)]
    public bool Cold { get; init; }

    public bool IsPending => Status is BlockStatus.Queued or BlockStatus.Running;

    public static BlockReply Of(BlockResult result, double seconds) => new(BlockStatus.Done)
    {
        End = result.Done.End,
        Segments = [.. result.Segments.Select(SegmentMessage.Of)],
        Problem = result.Failure,
        Seconds = seconds,
    };

    public BlockResult ToResult(long start) => new(new(start, End), [.. Segments.Select(part => part.ToSegment())], Problem);
}

/// <summary>A <see cref="Segment"/> on the wire.</summary>
[GenerateSerializer, Immutable, Alias("segment")]
internal readonly record struct SegmentMessage(
    long Start, long Calls, long Groups, double Mean, double Spread, double Within, double WithinQuartic, double Skewness,
    double[]? Values)
{
    public static SegmentMessage Of(Segment segment)
    {
        SampleStatistics page = segment.Page;
        return new(
            segment.Start, page.Calls, page.Groups, page.Mean, page.Spread, page.Within, page.WithinQuartic, page.Skewness,
            segment.Values);
    }

    public Segment ToSegment() => new(Start, new(Calls, Groups, Mean, Spread, Within, WithinQuartic, Skewness), Values);
}
