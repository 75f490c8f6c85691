using System.Runtime.InteropServices;
using System.Text;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands.Processes;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>Starts the program for each call, and reads the value from the last line of its output.</summary>
internal sealed class ArgsEvaluator : CommandEvaluator, IChildOutput
{
    private const int LongestNumber = 2000;
    private readonly ArgumentTemplate[] templates;
    private readonly Operand[] uses;
    private readonly OutputLines lines;
    private readonly List<byte> lastLine = [];
    private bool lastLineTooLong;
    private volatile string[] arguments = [];

    public ArgsEvaluator(Command command, ArgumentTemplate[] templates, InputModel inputs, TimeProvider time)
        : base(command, inputs, batchSize: 1, time)
    {
        this.templates = templates;
        uses = [.. templates.SelectMany(template => template.Uses), .. inputs.Random.Select(input => input.Place)];
        lines = new(TakeLine);
    }

    public void Output(ReadOnlySpan<byte> bytes) => lines.Add(bytes);

    public void Error(ReadOnlySpan<byte> bytes) => Log.Append(bytes);

    public override void Dispose()
    {
        // No process outlives its call.
    }

    protected override void Call(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
    {
        if (!uses.All(place => double.IsFinite(Inputs.Workspace.Value(place, 0))))
        {
            return;
        }

        arguments = [.. templates.Select(template => template.Fill(Inputs.Workspace, 0, draws.Seed(0)))];
        Ending? ending = Run(cancellation);
        byte[] line = [.. lastLine];
        string text = Encoding.UTF8.GetString(line);
        double value = line.Length > LongestNumber ? double.NaN : PrintedNumber.Read(text);
        string? cause = ending is not { } ended ? TimedOut
            : !ended.IsClean ? $"the program {ended.Describe()}"
            : line.Length == 0 ? "the program printed nothing. Its last line of output must be the value"
            : lastLineTooLong ? $"the last line of output {OutputLines.TooLong}"
            : double.IsNaN(value) ? $"the last line of output {PrintedNumber.Fault(text)}"
            : null;
        if (cause is null)
        {
            values[0] = value;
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
    private Ending? Run(CancellationToken cancellation)
    {
        lastLine.Clear();
        lines.Discard();
        StartClock();
        using var child = ChildProcess.Start(new(Program, arguments, Command.Folder));
        child.CloseInput();
        do
        {
            cancellation.ThrowIfCancellationRequested();
            child.Exchange([], this);
        }
        while (child.Ending is null && !IsOverdue);

        lines.EndLine();
        return child.Ending;
    }

    /// <summary>A line joins the log once another shows that it was not the value.</summary>
    private void TakeLine(ReadOnlySpan<byte> line, bool tooLong)
    {
        if (lastLine.Count > 0)
        {
            Log.AppendLine(CollectionsMarshal.AsSpan(lastLine));
        }

        lastLine.Clear();
        lastLine.AddRange(line[..Math.Min(line.Length, LongestNumber + 1)]);
        lastLineTooLong = tooLong;
    }
}
