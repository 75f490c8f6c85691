using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Sastro.Core.Evaluation;

/// <summary>One call of a program or a class, for the record of calls. Its bytes are stored.</summary>
/// <param name="Seed">The seed that it was given.</param>
/// <param name="Seconds">How long it took.</param>
/// <param name="Inputs">The columns, inputs and derived values that it was given.</param>
/// <param name="Outputs">Each output's one number or its list. Empty if it gave none.</param>
/// <param name="Error">Why it failed; empty if it did not.</param>
internal readonly record struct CallRow(int Seed, double Seconds, double[] Inputs, double[][] Outputs, string Error)
{
    public static CallRow Read(BinaryReader reader)
    {
        _ = reader.ReadInt32();
        return new(
            reader.ReadInt32(),
            reader.ReadDouble(),
            ReadNumbers(reader),
            [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => ReadNumbers(reader))],
            reader.ReadString());
    }

    /// <summary>The bytes of the first so many rows.</summary>
    public static int LengthOf(ReadOnlySpan<byte> rows, long count)
    {
        int length = 0;
        for (; count > 0; count--)
        {
            length += BinaryPrimitives.ReadInt32LittleEndian(rows[length..]);
        }

        return length;
    }

    public static double[] ReadNumbers(BinaryReader reader)
    {
        double[] numbers = new double[reader.Read7BitEncodedInt()];
        reader.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    public static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        writer.Write7BitEncodedInt(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    /// <summary>A row starts with its own length, so that rows can be skipped unread.</summary>
    public void Write(BinaryWriter writer)
    {
        Stream stream = writer.BaseStream;
        long start = stream.Position;
        writer.Write(0);
        writer.Write(Seed);
        writer.Write(Seconds);
        WriteNumbers(writer, Inputs);
        writer.Write7BitEncodedInt(Outputs.Length);
        foreach (double[] output in Outputs)
        {
            WriteNumbers(writer, output);
        }

        writer.Write(Error);
        (long end, stream.Position) = (stream.Position, start);
        writer.Write((int)(end - start));
        stream.Position = end;
    }
}
