using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands.Processes;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>What both protocols share: the inputs, the log, the clock of the open call, and the account of a failure.</summary>
internal abstract class CommandSlot(
    Command command, InputModel inputs, IReadOnlyList<Output> outputs, int batchSize, TimeProvider time)
    : SimulatorSlot(inputs, batchSize)
{
    private const double WarnAfterSeconds = 10;
    private const long NoCall = long.MinValue;
    private readonly string?[] replies = new string?[batchSize];
    private long openSince = NoCall;
    private double longestSeconds;

    public override OutputBatch Outputs { get; } = new(outputs, batchSize);

    public override string? LogTail => Log.Read();

    /// <summary>A simulator that has shown its calls to be long gets longer before it is suspected.</summary>
    public override string? Waiting =>
        Volatile.Read(ref openSince) is not NoCall and var since
        && Math.Max(WarnAfterSeconds, Math.Ceiling(3 * Volatile.Read(ref longestSeconds))) is var patience
        && time.GetElapsedTime(since).TotalSeconds > patience
            ? $"Waiting for over {UserText.Number(patience)} s {DescribeWait()}"
                + (command.TimeoutSeconds is null ? " Set \"timeoutSeconds\" to limit a call." : "")
            : null;

    protected Command Command => command;

    protected TimeProvider Time => time;

    protected string Program { get; } = command.Locate();

    protected LogTail Log { get; } = new();

    protected bool IsOverdue => command.TimeoutSeconds is { } limit && time.GetElapsedTime(openSince).TotalSeconds > limit;

    protected string TimedOut =>
        $"the call passed its timeout of {UserText.Number(command.TimeoutSeconds ?? 0)} s, and the program was killed";

    public override void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Array.Clear(replies, 0, draws.Count);
        try
        {
            Run(point, draws, cancellation);
        }
        finally
        {
            Volatile.Write(ref openSince, NoCall);
        }
    }

    public override string DescribeFailure(int draw)
    {
        if (Outputs.FaultOf(draw) is not { } cause)
        {
            return $"{Inputs.ExplainUndrawn(draw) ?? "a value for the simulator is not finite"}, at {Inputs.DescribeDraw(draw)}";
        }

        string log = LogTail is { } tail ? $"\n  log:     {tail.Replace("\n", "\n           ", StringComparison.Ordinal)}" : "";
        return $"{cause}\n  request: {DescribeRequest(draw)}\n  reply:   {replies[draw] ?? "none"}{log}";
    }

    /// <summary>
    /// A signal that stops the whole service may reach the simulator first. That is no failure of the call, and recording
    /// one would change the resumed run, so the cancellation gets time to arrive.
    /// </summary>
    protected static void AwaitShutdown(Ending ending, CancellationToken cancellation)
    {
        if (ending.WasToldToStop && cancellation.CanBeCanceled)
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(2));
        }

        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Sets the outputs of each draw that succeeds. A draw with a value that is not finite is never sent.</summary>
    protected abstract void Run(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation);

    protected abstract string DescribeRequest(int draw);

    /// <summary>Follows "Waiting for over 10 s". Any thread may ask.</summary>
    protected abstract string DescribeWait();

    protected void Fail(int draw, string cause, string? reply)
    {
        Outputs.Fail(draw, cause);
        replies[draw] = reply;
    }

    /// <summary>
    /// Takes a call's outputs, or its fault. A reply with a list is kept, since its length may yet fail the call.
    /// </summary>
    protected void Accept(int draw, OutputReader.Reading reading, ReadOnlySpan<byte> line)
    {
        Outputs.NoteUnlisted(reading.Unlisted ?? []);
        if (reading.Fault is { } fault)
        {
            Fail(draw, fault, OutputLines.Show(line));
            return;
        }

        Outputs.Set(draw, reading.Values!);
        replies[draw] = line.Contains((byte)'[') ? OutputLines.Show(line) : "one number for each output";
    }

    protected void StartClock() => Volatile.Write(ref openSince, time.GetTimestamp());

    protected void NoteAnswer() =>
        Volatile.Write(ref longestSeconds, Math.Max(longestSeconds, time.GetElapsedTime(openSince).TotalSeconds));
}
