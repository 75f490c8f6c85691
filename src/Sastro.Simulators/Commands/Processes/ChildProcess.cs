namespace Sastro.Simulators.Commands.Processes;

/// <summary>Takes what a child prints, in pieces that may end anywhere.</summary>
internal interface IChildOutput
{
    void Output(ReadOnlySpan<byte> bytes);

    void Error(ReadOnlySpan<byte> bytes);
}

/// <summary>How a child ended: with an exit code, or by a signal.</summary>
internal readonly record struct Ending(int Code, int Signal = 0)
{
    public bool IsClean => this == default;

    /// <summary>Whether it was sent SIGHUP, SIGINT or SIGTERM, as a service manager does to all processes at once.</summary>
    public bool WasToldToStop => Signal is 1 or 2 or 15;

    public string Describe() => Signal switch
    {
        0 => FormattableString.Invariant($"ended with exit code {Code}"),
        6 => "was ended by signal 6 (abort)",
        9 => "was ended by signal 9 (killed, perhaps for lack of memory)",
        11 => "was ended by signal 11 (segmentation fault)",
        _ => FormattableString.Invariant($"was ended by signal {Signal}"),
    };
}

/// <summary>
/// A program and its three pipes, worked by one thread that never blocks on any one of them. Disposing kills the program
/// and what it has started.
/// </summary>
internal abstract class ChildProcess : IDisposable
{
    /// <summary>The longest that one exchange waits, and so the delay in noticing a timeout or a cancellation.</summary>
    public const int TickMilliseconds = 20;

    protected const int ReadBytes = 1 << 16;

    /// <summary>Set by <see cref="Exchange"/> once the program has ended and all its output has been handed over.</summary>
    public Ending? Ending { get; protected set; }

    /// <summary>Whether the running program has read all that was written to it. False where that cannot be known.</summary>
    public virtual bool HasReadAll => false;

    /// <exception cref="BadInputException">The system refuses to start it.</exception>
    public static ChildProcess Start(Launch launch) =>
        OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()
            ? PosixChild.Start(launch, watched: true)
            : new PortableChild(launch);

    /// <summary>Waits until a pipe is ready, moves what can be moved, and returns how much of the input was written.</summary>
    public abstract int Exchange(ReadOnlySpan<byte> input, IChildOutput output, int milliseconds = TickMilliseconds);

    public abstract void CloseInput();

    /// <summary>How many of the bytes written the ended program never read, if that can be known. Ask once.</summary>
    public virtual long? CountUnread() => null;

    public abstract void Dispose();
}
