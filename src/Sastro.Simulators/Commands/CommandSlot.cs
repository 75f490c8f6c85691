using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands.Processes;
using Sastro.Simulators.Folders;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>What all protocols share: the folder, the log, the clock of the open call, and the account of a failure.</summary>
internal abstract class CommandSlot(
    CommandSite site, InputModel inputs, IReadOnlyList<Output> outputs, int batchSize, TimeProvider time)
    : SimulatorSlot(inputs, batchSize)
{
    private const double WarnAfterSeconds = 10;
    private const long NoCall = long.MinValue;
    private static readonly string[] MissingFileWords =
        ["no such file", "not found", "no module named", "cannot open", "can't open", "not find"];
    private readonly string?[] replies = new string?[batchSize];
    private long openSince = NoCall;
    private double longestSeconds;
    private ScratchFolder? scratch;
    private string? privateFolder;

    public override OutputBatch Outputs { get; } = new(outputs, batchSize);

    public override string? LogTail => Log.Read();

    /// <summary>A simulator that has shown its calls to be long gets longer before it is suspected.</summary>
    public override string? Waiting =>
        Volatile.Read(ref openSince) is not NoCall and var since
        && Math.Max(WarnAfterSeconds, Math.Ceiling(3 * Volatile.Read(ref longestSeconds))) is var patience
        && time.GetElapsedTime(since).TotalSeconds > patience
            ? $"Waiting for over {UserText.Number(patience)} s {DescribeWait()}"
                + (Command.TimeoutSeconds is null ? " Set \"timeoutSeconds\" to limit a call." : "")
            : null;

    protected CommandSite Site => site;

    protected Command Command => site.Command;

    protected ScratchFolder Scratch => scratch ??= new();

    protected TimeProvider Time => time;

    protected string Program { get; } = site.Command.Locate();

    protected LogTail Log { get; } = new();

    protected bool IsOverdue => Command.TimeoutSeconds is { } limit && time.GetElapsedTime(openSince).TotalSeconds > limit;

    protected string TimedOut =>
        $"the call passed its timeout of {UserText.Number(Command.TimeoutSeconds ?? 0)} s, and the program was killed";

    public override void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Array.Clear(replies, 0, draws.Count);
        site.Watch?.Enter(this);
        try
        {
            Run(point, draws, cancellation);
        }
        finally
        {
            Volatile.Write(ref openSince, NoCall);
            site.Watch?.Leave(this);
        }

        if (site.Watch?.Warning is { } warning)
        {
            Outputs.NoteWarning(warning);
        }
    }

    public override void Dispose()
    {
        site.Watch?.Forget(this);
        scratch?.Dispose();
        base.Dispose();
    }

    public override string DescribeFailure(int draw)
    {
        if (Outputs.FaultOf(draw) is not { } cause)
        {
            return $"{Inputs.ExplainUndrawn(draw) ?? "a value for the simulator is not finite"}, at {Inputs.DescribeDraw(draw)}";
        }

        string log = LogTail is { } tail ? $"\n  log:     {tail.Replace("\n", "\n           ", StringComparison.Ordinal)}" : "";
        cause += Command.IsPrivate ? CopyAdvice() : "";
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

    /// <summary>How to start the program in the folder that the slots share, or in this slot's own.</summary>
    protected Launch LaunchWith(IEnumerable<string> arguments)
    {
        string folder = Command.IsPrivate ? privateFolder ??= MakePrivateFolder() : Command.Folder;
        string program = Command.IsPrivate && site.Copies.Value.Script is { } script ? Path.Combine(folder, script) : Program;
        return new(program, [.. arguments.Select(site.Anchor)], folder);
    }

    /// <summary>Runs a program to its end. Null after a timeout.</summary>
    protected Ending? RunOnce(Launch launch, IChildOutput output, CancellationToken cancellation)
    {
        StartClock();
        using var child = ChildProcess.Start(launch);
        child.CloseInput();
        do
        {
            cancellation.ThrowIfCancellationRequested();
            child.Exchange([], output);
        }
        while (child.Ending is null && !IsOverdue);

        return child.Ending;
    }

    /// <summary>A program that worked in its own folder most often fails in a new one for lack of a file.</summary>
    protected string CopyAdvice() =>
        LogTail is { } log && Array.Exists(MissingFileWords, words => log.Contains(words, StringComparison.OrdinalIgnoreCase))
            ? ". It runs in a folder of its own: list the files that it needs there in \"copy\""
            : "";

    protected void StartClock() => Volatile.Write(ref openSince, time.GetTimestamp());

    protected void NoteAnswer() =>
        Volatile.Write(ref longestSeconds, Math.Max(longestSeconds, time.GetElapsedTime(openSince).TotalSeconds));

    private string MakePrivateFolder()
    {
        try
        {
            string folder = Path.Combine(Scratch.Root, "work");
            if (site.Kept.KeepsAll)
            {
                (folder, FileStream log) = site.Kept.Claim("slot");
                log.Dispose();
                File.Delete(log.Name);
            }

            site.Copies.Value.CopyTo(Directory.CreateDirectory(folder).FullName);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"the folder of a slot cannot be written: {UserText.Escape(error.Message)}");
        }
    }
}
