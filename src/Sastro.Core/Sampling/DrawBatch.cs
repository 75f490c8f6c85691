namespace Sastro.Core.Sampling;

/// <summary>A reusable buffer of draws: one column of uniforms for each noise dimension, and a seed for each draw.</summary>
internal sealed class DrawBatch(int dimensions, int capacity)
{
    private readonly double[] uniforms = new double[dimensions * capacity];
    private SeedSequence seeds;
    private long firstSeed;
    private (long Cells, long[] Splits) grid = (0, []);

    public int Dimensions => dimensions;

    public int Capacity => capacity;

    public int Count { get; private set; }

    /// <summary>The draws' uniforms on one axis, each strictly between 0 and 1.</summary>
    public Span<double> Axis(int axis) => uniforms.AsSpan(axis * capacity, Count);

    /// <summary>The 31-bit seed for randomness inside the simulator.</summary>
    public int Seed(int draw) => seeds.At(firstSeed + draw);

    /// <summary>The <see cref="GridShape"/> of so many cells, kept from one batch of a sample to the next.</summary>
    public long[] GridSplits(long cells)
    {
        if (grid.Cells != cells)
        {
            grid = (cells, GridShape.Splits(cells, dimensions));
        }

        return grid.Splits;
    }

    public void Reset(int count, SeedSequence sequence, long first)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, capacity);
        Count = count;
        seeds = sequence;
        firstSeed = first;
    }
}
