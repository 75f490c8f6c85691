using System.Text;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Commands;

namespace Sastro.Simulators.Files;

/// <summary>A black box of NOMAD's batch mode: a file of values between blanks in, and the outputs on standard output.</summary>
internal sealed class NomadExchange : FileExchange
{
    private const string Point = "x.txt";

    public override IEnumerable<string> Arguments => [Point];

    public override IEnumerable<string> Made => Arguments;

    public override InputFile[] Write(double[] values, int seed, IReadOnlyList<Output> outputs) =>
        [new(Point, Encoding.ASCII.GetBytes(string.Join(' ', values.Select(PrintedNumber.Write)) + "\n"))];

    public override OutputFile[] Expect() => [new(null, [], holdsWhole: true)];

    public override Finding[] Read(OutputFile[] files, IReadOnlyList<Output> outputs)
    {
        try
        {
            string[] words = files[0].Whole().Split((char[]?)null, Output.MostNumbers + 1, StringSplitOptions.RemoveEmptyEntries);
            return InOrder([.. words.Select(NumberInText.Exactly)], outputs, files[0]);
        }
        catch (FormatException fault)
        {
            throw new CallFailedException(
                $"standard output must hold the outputs and nothing else, but {fault.Message}", files[0]);
        }
    }
}
