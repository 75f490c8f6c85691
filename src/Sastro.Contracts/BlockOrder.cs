using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Contracts;

/// <summary>Names a run for good: an id can be deleted and used again, an incarnation cannot.</summary>
[GenerateSerializer, Immutable, Alias("run-key")]
internal readonly record struct RunKey(string Id, string Incarnation);

/// <summary>Names a block. Its attempt changes when calls are to be made anew, and not answered from memory.</summary>
[GenerateSerializer, Immutable, Alias("block-id")]
internal readonly record struct BlockId(RunKey Run, long Round, int Wave, int Request, long Start, long End, long Attempt = 0);

/// <summary>All that a silo needs to make a block's draws and calls.</summary>
[GenerateSerializer, Immutable, Alias("block-order")]
internal sealed record BlockOrder(
    BlockId Id, long Seed, double[] Point, int Sampler, long Stream, long FirstSeed, long Groups, int GroupSize, bool KeepValues,
    long Whole, int Width, int Columns, int[] Ranked, int[]? Lengths)
{
    /// <summary>The span under which the block is traced, as a W3C traceparent; null if it is not.</summary>
    [Id(0)]
    public string? TraceParent { get; init; }

    /// <summary>Whether to bring back a row for each call.</summary>
    [Id(1)]
    public bool Records { get; init; }

    /// <summary>Whether to bring back the print of one call.</summary>
    [Id(2)]
    public bool Prints { get; init; }

    /// <summary>The silo first ends the run's other blocks and its simulators.</summary>
    [Id(3)]
    public bool Afresh { get; init; }

    public static BlockOrder For(BlockId id, long seed, SampleRequest request)
    {
        (SampleDesign design, Readout readout) = (request.Design, request.Readout);
        return new(
            id, seed, request.Point, (int)design.Kind, design.Stream, design.FirstSeed, design.Groups, design.GroupSize,
            request.KeepValues, design.Whole, design.Width, readout.Columns, readout.Ranked, readout.Lengths);
    }

    /// <summary>Whether the reply to this order answers the other too.</summary>
    public bool AsksTheSameAs(BlockOrder other) =>
        this == other with { Point = Point, Ranked = Ranked, Lengths = Lengths, TraceParent = TraceParent, Records = Records }
        && Point.SequenceEqual(other.Point) && (Records || !other.Records);

    public SampleRequest ToRequest() =>
        new(Point, new((SamplerKind)Sampler, Stream, FirstSeed, Groups, GroupSize, Whole, Width), KeepValues)
        {
            Readout = new(Columns, Ranked, Lengths),
        };
}
