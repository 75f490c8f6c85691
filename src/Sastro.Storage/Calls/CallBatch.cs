using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Storage.Calls;

/// <summary>
/// Neighbouring calls of one sample, made on one silo. A page of the record is such batches, one after another.
/// </summary>
/// <param name="Round">The wait that they belong to, from 1.</param>
/// <param name="Request">Their sample's place in that round.</param>
/// <param name="Calls">Their places in the sample.</param>
/// <param name="Silo">Where they were made.</param>
/// <param name="Point">The variables.</param>
/// <param name="Rows">A <see cref="CallRow"/> for each.</param>
internal sealed record CallBatch(long Round, int Request, CallRange Calls, string Silo, double[] Point, ArraySegment<byte> Rows)
{
    public static IEnumerable<CallBatch> ReadAll(byte[] page)
    {
        using BinaryReader reader = new(new MemoryStream(page));
        while (reader.BaseStream.Position < page.Length)
        {
            (long round, int request, CallRange calls) =
                (reader.ReadInt64(), reader.ReadInt32(), new(reader.ReadInt64(), reader.ReadInt64()));
            (string silo, double[] point, int length) = (reader.ReadString(), CallRow.ReadNumbers(reader), reader.ReadInt32());
            yield return new(round, request, calls, silo, point, new(page, (int)reader.BaseStream.Position, length));
            reader.BaseStream.Position += length;
        }
    }

    public IEnumerable<CallRow> ReadRows()
    {
        using BinaryReader reader = new(new MemoryStream(Rows.Array!, Rows.Offset, Rows.Count));
        for (long call = 0; call < Calls.Count; call++)
        {
            yield return CallRow.Read(reader);
        }
    }

    /// <summary>Those of its calls that lie in a range.</summary>
    public CallBatch Within(CallRange range)
    {
        ArraySegment<byte> rest = Rows[CallRow.LengthOf(Rows, range.Start - Calls.Start)..];
        return this with { Calls = range, Rows = rest[..CallRow.LengthOf(rest, range.Count)] };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Round);
        writer.Write(Request);
        writer.Write(Calls.Start);
        writer.Write(Calls.End);
        writer.Write(Silo);
        CallRow.WriteNumbers(writer, Point);
        writer.Write(Rows.Count);
        writer.Write(Rows);
    }
}
