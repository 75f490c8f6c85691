using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Sastro.Core;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;

namespace Sastro.Simulators.Commands;

/// <summary>Writes the requests of the line protocol for a batch of draws at one point.</summary>
internal sealed class RequestWriter(InputModel model, Workspace values)
{
    private readonly (byte[] Key, Operand Place)[] variables = Members(model.Variables);
    private readonly (byte[] Key, Operand Place)[] inputs = Members(model.All.Skip(model.Variables.Count));
    private readonly ArrayBufferWriter<byte> point = new();

    /// <summary>Writes the variables once for all requests of the batch.</summary>
    public void BeginBatch()
    {
        point.ResetWrittenCount();
        point.Write(", \"variables\": {"u8);
        WriteMembers(point, variables, 0);
        point.Write("}, \"inputs\": {"u8);
    }

    public void Write(ArrayBufferWriter<byte> line, int id, int draw, int seed)
    {
        line.Write("{\"id\": "u8);
        WriteWhole(line, id);
        line.Write(point.WrittenSpan);
        WriteMembers(line, inputs, draw);
        line.Write("}, \"seed\": "u8);
        WriteWhole(line, seed);
        line.Write("}\n"u8);
    }

    /// <summary>Names are escaped to ASCII, which a program reads alike whatever code page it assumes.</summary>
    private static (byte[] Key, Operand Place)[] Members(IEnumerable<Quantity> quantities) =>
    [
        .. quantities.Select((quantity, i) => (
            Encoding.UTF8.GetBytes(
                (i > 0 ? ", " : "")
                + $"\"{JsonEncodedText.Encode(quantity.Name)}\": "),
            quantity.Place)),
    ];

    private static void WriteWhole(ArrayBufferWriter<byte> line, int number)
    {
        number.TryFormat(line.GetSpan(11), out int length, default, CultureInfo.InvariantCulture);
        line.Advance(length);
    }

    private void WriteMembers(ArrayBufferWriter<byte> line, (byte[] Key, Operand Place)[] members, int draw)
    {
        foreach ((byte[] key, Operand place) in members)
        {
            // Many JSON readers take -0 for an integer, and lose its sign.
            double value = values.Value(place, draw);
            line.Write(key);
            Encoding.UTF8.GetBytes(value == 0 && double.IsNegative(value) ? "-0.0" : ExactDoubleConverter.Format(value), line);
        }
    }
}
