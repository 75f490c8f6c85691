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

    /// <summary>See <see cref="BlockResult"/> for this and the following.</summary>
    [Id(8)]
    public byte[][] Histograms { get; init; } = [];

    [Id(9)]
    public long ShapeDraw { get; init; }

    [Id(10)]
    public int[]? Lengths { get; init; }

    [Id(11)]
    public string[] Unlisted { get; init; } = [];

    [Id(12)]
    public byte[]? Rows { get; init; }

    [Id(13)]
    public (long Draw, long Digest, double Value)? Printed { get; init; }

    public CallPrint? Print => Printed is var (draw, digest, value) ? new(draw, digest, value) : null;

    public bool IsPending => Status is BlockStatus.Queued or BlockStatus.Running;

    public static BlockReply Of(BlockResult result, double seconds) => new(BlockStatus.Done)
    {
        End = result.Done.End,
        Segments = [.. result.Segments.Select(SegmentMessage.Of)],
        Problem = result.Failure,
        Seconds = seconds,
        Histograms = [.. result.Histograms.Select(histogram => histogram.ToBytes())],
        ShapeDraw = result.Shape?.Draw ?? 0,
        Lengths = result.Shape?.Lengths,
        Unlisted = result.Unlisted,
        Rows = result.Rows,
        Printed = result.Print is var (draw, digest, value) ? (draw, digest, value) : null,
    };

    public BlockResult ToResult(long start) => new(new(start, End), [.. Segments.Select(part => part.ToSegment())], Problem)
    {
        Histograms = [.. Histograms.Select(Histogram.FromBytes)],
        Shape = Lengths is null ? null : new(ShapeDraw, Lengths),
        Unlisted = Unlisted,
        Rows = Rows,
    };
}

/// <summary>A <see cref="Segment"/> on the wire. With calls, the numbers are five for each column; without, the values.</summary>
[GenerateSerializer, Immutable, Alias("segment")]
internal readonly record struct SegmentMessage(long Start, long Calls, long Groups, double[] Numbers)
{
    private const int NumbersInColumn = 5;

    public static SegmentMessage Of(Segment segment)
    {
        if (segment.Page is not { } page)
        {
            return new(segment.Start, 0, 0, segment.Values!);
        }

        double[] numbers = new double[NumbersInColumn * page.Length];
        for (int column = 0; column < page.Length; column++)
        {
            SampleStatistics each = page[column];
            ReadOnlySpan<double> five = [each.Mean, each.Spread, each.Within, each.WithinQuartic, each.Skewness];
            five.CopyTo(numbers.AsSpan(NumbersInColumn * column));
        }

        return new(segment.Start, page[0].Calls, page[0].Groups, numbers);
    }

    public Segment ToSegment()
    {
        if (Calls == 0)
        {
            return new(Start, null, Numbers);
        }

        var page = new SampleStatistics[Numbers.Length / NumbersInColumn];
        for (int column = 0; column < page.Length; column++)
        {
            ReadOnlySpan<double> five = Numbers.AsSpan(NumbersInColumn * column);
            page[column] = new(Calls, Groups, five[0], five[1], five[2], five[3], five[4]);
        }

        return new(Start, page, null);
    }
}
