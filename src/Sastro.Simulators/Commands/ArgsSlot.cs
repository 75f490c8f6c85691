using System.Runtime.InteropServices;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands.Processes;
using Sastro.Simulators.Folders;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>Starts the program for each call, and reads the outputs from the last line of its output.</summary>
internal sealed class ArgsSlot : CommandSlot, IChildOutput
{
    private readonly OutputReader reader;
    private readonly ArgumentTemplate[] templates;
    private readonly Operand[] uses;
    private readonly OutputLines lines;
    private readonly List<byte> lastLine = [];
    private bool lastLineTooLong;
    private volatile string[] arguments = [];

    public ArgsSlot(
        CommandSite site, ArgumentTemplate[] templates, InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time)
        : base(site, inputs, outputs, batchSize: 1, time)
    {
        (this.templates, reader) = (templates, new(outputs));
        uses = [.. templates.SelectMany(template => template.Uses), .. inputs.Random.Select(input => input.Place)];
        lines = new(TakeLine);
    }

    public void Output(ReadOnlySpan<byte> bytes) => lines.Add(bytes);

    public void Error(ReadOnlySpan<byte> bytes) => Log.Append(bytes);

    protected override void Run(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        if (!uses.All(place => double.IsFinite(Inputs.Workspace.Value(place, 0))))
        {
            return;
        }

        arguments = [.. templates.Select(template => template.Fill(Inputs.Workspace, 0, draws.Seed(0)))];
        Ending? ending = RunProgram(cancellation);
        byte[] line = [.. lastLine];
        string? cause = ending is not { } ended ? TimedOut
            : !ended.IsClean ? $"the program {ended.Describe()}"
            : line.Length == 0 ? "the program printed nothing. Its last line of output must be "
                + (reader.HasOnlyValue ? "the value" : "the outputs")
            : lastLineTooLong ? $"the last line of output {OutputLines.TooLong}"
            : null;
        if (cause is null)
        {
            Accept(0, reader.ReadLine(line), line);
            NoteAnswer();
        }
        else
        {
            AwaitShutdown(ending ?? default, cancellation);
            Fail(0, cause, line.Length == 0 ? null : OutputLines.Show(line));
        }
    }

    protected override string DescribeRequest(int draw) =>
        UserText.Shorten(Command.Show([Command.Program.Text, .. arguments]), 2000);

    protected override string DescribeWait() =>
        $"for {DescribeRequest(0)} to end. Printing and flushing the value is not enough: the program must exit.";

    /// <summary>Null after a timeout.</summary>
    private Ending? RunProgram(CancellationToken cancellation)
    {
        lastLine.Clear();
        lines.Discard();
        Ending? ending = RunOnce(LaunchWith(arguments), this, cancellation);
        lines.EndLine();
        return ending;
    }

    /// <summary>A line joins the log once another shows that it was not the value.</summary>
    private void TakeLine(ReadOnlySpan<byte> line, bool tooLong)
    {
        if (lastLine.Count > 0)
        {
            Log.AppendLine(CollectionsMarshal.AsSpan(lastLine));
        }

        lastLine.Clear();
        lastLine.AddRange(line);
        lastLineTooLong = tooLong;
    }
}
