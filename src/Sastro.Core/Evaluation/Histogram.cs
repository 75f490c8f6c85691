using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Sastro.Core.Evaluation;

/// <summary>
/// A bounded summary of any number of values, for quantiles and CVaR. A bin holds the values whose leading bits agree, and
/// no more bits are dropped than <see cref="MostBins"/> demands. All sums are of integers, so the summary depends on the
/// values alone, never on their order or on how they were cut into blocks.
/// </summary>
[JsonConverter(typeof(Converter))]
internal sealed class Histogram
{
    public const int MostBins = 2048;

    /// <summary>Within one exponent a double is linear in its bits, so no bin spans two.</summary>
    private const int FractionBits = 52;
    private const ulong SignBit = 1UL << 63;
    private Dictionary<ulong, Bin> bins = [];
    private int droppedBits;

    public static Histogram Of(ReadOnlySpan<double> values)
    {
        Histogram histogram = new();
        histogram.Add(values);
        return histogram;
    }

    public static Histogram FromBytes(byte[] bytes)
    {
        Histogram histogram = new() { droppedBits = bytes[0] };
        foreach (Bin bin in MemoryMarshal.Cast<byte, Bin>(bytes.AsSpan(1)))
        {
            histogram.Add(bin);
        }

        return histogram;
    }

    public byte[] ToBytes() => [(byte)droppedBits, .. MemoryMarshal.AsBytes(Ordered().AsSpan())];

    /// <summary>Leaves out NaN, which stands for a failed draw.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
            {
                ulong key = KeyOf(value);
                Add(new Bin(1, key, key, 0, key));
            }
        }
    }

    public void Add(Histogram other)
    {
        Coarsen(Math.Max(droppedBits, other.droppedBits));
        foreach (Bin bin in other.bins.Values)
        {
            Add(bin);
        }
    }

    /// <summary>The bins from the lowest values to the highest.</summary>
    public RankedValues Ranked() => new([.. Ordered().Select(bin =>
        new ValueGroup(bin.Count, ValueOf(bin.Least), ValueOf(bin.Most), ValueOf((ulong)(bin.Sum / (ulong)bin.Count))))]);

    /// <summary>Keys are in the order of their values.</summary>
    private static ulong KeyOf(double value) =>
        BitConverter.DoubleToUInt64Bits(value + 0.0) is var bits && bits < SignBit ? bits | SignBit : ~bits;

    private static double ValueOf(ulong key) => BitConverter.UInt64BitsToDouble(key >= SignBit ? key & ~SignBit : ~key);

    private Bin[] Ordered() => [.. bins.Values.OrderBy(bin => bin.Least)];

    private void Add(Bin added)
    {
        ref Bin bin = ref CollectionsMarshal.GetValueRefOrAddDefault(bins, added.Least >> droppedBits, out bool exists);
        bin = exists ? bin.Join(added) : added;
        while (bins.Count > MostBins && droppedBits < FractionBits)
        {
            Coarsen(droppedBits + 1);
        }
    }

    private void Coarsen(int bits)
    {
        if (bits == droppedBits)
        {
            return;
        }

        Dictionary<ulong, Bin> coarse = new(bins.Count);
        foreach (Bin fine in bins.Values)
        {
            ref Bin bin = ref CollectionsMarshal.GetValueRefOrAddDefault(coarse, fine.Least >> bits, out bool exists);
            bin = exists ? bin.Join(fine) : fine;
        }

        (bins, droppedBits) = (coarse, bits);
    }

    /// <summary>The count of some keys, their ends, and their sum in two halves.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Bin(long Count, ulong Least, ulong Most, ulong UpperSum, ulong LowerSum)
    {
        public UInt128 Sum => new(UpperSum, LowerSum);

        public Bin Join(Bin other)
        {
            UInt128 sum = Sum + other.Sum;
            return new(
                Count + other.Count, Math.Min(Least, other.Least), Math.Max(Most, other.Most), (ulong)(sum >> 64), (ulong)sum);
        }
    }

    internal sealed class Converter : JsonConverter<Histogram>
    {
        public override Histogram Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            FromBytes(reader.GetBytesFromBase64());

        public override void Write(Utf8JsonWriter writer, Histogram value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(value.ToBytes());
    }
}
