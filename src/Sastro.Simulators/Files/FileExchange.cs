using Sastro.Modeling.Formulas;
using Sastro.Simulators.Commands;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>A file that is written for a call.</summary>
internal sealed record InputFile(string Name, byte[] Bytes);

/// <summary>What one call was given and where its outputs were found, for <c>check</c>.</summary>
internal sealed record CallAccount(InputFile[] Files, Finding[] Findings);

/// <summary>What a protocol writes into a call's folder, and how it reads the outputs. A run's slots share it.</summary>
internal abstract class FileExchange
{
    /// <summary>What is added to the command.</summary>
    public virtual IEnumerable<string> Arguments => [];

    /// <summary>The files that a call makes, so that none is copied in.</summary>
    public abstract IEnumerable<string> Made { get; }

    /// <summary>Reads and checks what the protocol needs of this machine.</summary>
    /// <exception cref="BadInputException">Something is missing or refused.</exception>
    public virtual void Verify()
    {
    }

    /// <summary>What is added to the program's environment.</summary>
    public virtual Dictionary<string, string> Settings(Command command) => [];

    /// <param name="values">Every named value, in the model's order.</param>
    /// <param name="seed">The call's.</param>
    /// <param name="outputs">What the call is to give.</param>
    public abstract InputFile[] Write(double[] values, int seed, IReadOnlyList<Output> outputs);

    /// <summary>A reader for each file that holds outputs.</summary>
    public abstract OutputFile[] Expect();

    /// <exception cref="CallFailedException">An output is missing or broken.</exception>
    public abstract Finding[] Read(OutputFile[] files, IReadOnlyList<Output> outputs);

    /// <summary>Deals numbers out to the outputs in their order.</summary>
    /// <exception cref="FormatException">There are too many or too few.</exception>
    protected static Finding[] InOrder(double[] numbers, IReadOnlyList<Output> outputs, OutputFile file)
    {
        int wanted = outputs.Sum(output => output.Length ?? 1);
        if (numbers.Length != wanted)
        {
            throw new FormatException($"it has {UserText.Count(numbers.Length)} number(s), but the outputs "
                + $"{UserText.List(outputs.Select(output => UserText.Quote(output.Name)))} need {UserText.Count(wanted)}. "
                + "List every one in \"outputs\", in order, and give a list its \"length\"");
        }

        var findings = new Finding[outputs.Count];
        for ((int i, int taken) = (0, 0); i < outputs.Count; taken += outputs[i++].Length ?? 1)
        {
            OutputValue value =
                outputs[i].Length is { } length ? new OutputValue(0, numbers[taken..(taken + length)]) : numbers[taken];
            findings[i] = new(outputs[i].Name, value, $"{file.Title}, number {UserText.Count(taken + 1)}");
        }

        return findings;
    }
}
