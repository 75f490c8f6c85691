using System.Buffers;
using Sastro.Simulators.Commands.Processes;

namespace Sastro.Simulators.Commands;

/// <summary>Takes a reply and its line, and says whether it answers an open request.</summary>
internal delegate bool ReplyHandler(Reply reply, ReadOnlySpan<byte> line);

/// <summary>
/// One life of a program that speaks the line protocol: sends it bytes, and sorts its output into replies and log.
/// </summary>
internal sealed class LineSession : IChildOutput, IDisposable
{
    private const int StrayBytes = 2000;
    private static readonly TimeSpan StrayPatience = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ExitPatience = TimeSpan.FromSeconds(1);
    private readonly ChildProcess child;
    private readonly LogTail log;
    private readonly OutputReader outputs;
    private readonly ReplyHandler take;
    private readonly OutputLines lines;
    private readonly ArrayBufferWriter<byte> stray = new();
    private int sentOfOutbox;
    private long heardAt;
    private long? probedAt;

    public LineSession(ChildProcess child, LogTail log, OutputReader outputs, ReplyHandler take)
    {
        (this.child, this.log, this.outputs, this.take) = (child, log, outputs, take);
        lines = new(TakeLine);
    }

    /// <summary>Requests are written here, and sent by <see cref="Exchange"/>.</summary>
    public ArrayBufferWriter<byte> Outbox { get; } = new();

    public int Unsent => Outbox.WrittenCount - sentOfOutbox;

    /// <summary>The bytes sent in this life.</summary>
    public long Sent { get; private set; }

    public long Replies { get; private set; }

    public Ending? Ending => child.Ending;

    /// <summary>The latest output that may have been meant for a reply but was none, safe to print.</summary>
    public string? Stray =>
        !lines.Unfinished.IsEmpty ? OutputLines.Show(lines.Unfinished)
        : stray.WrittenCount > 0 ? OutputLines.Show(stray.WrittenSpan)
        : null;

    public bool StrayIsTooLong { get; private set; }

    /// <summary>Whether a reply has passed the limit and is still going on. A line of the log may be of any length.</summary>
    public bool ReplyIsTooLong => lines.IsTooLong && lines.Unfinished is [(byte)'{', .. var members]
        && members.TrimStart(" \t"u8) is var first
        && (first.StartsWith("\"id\""u8) || first.StartsWith("\"value\""u8) || first.StartsWith("\"outputs\""u8)
            || first.StartsWith("\"error\""u8));

    private static TimeProvider Clock => TimeProvider.System;

    public void Exchange(int milliseconds = ChildProcess.TickMilliseconds)
    {
        int written = child.Exchange(Outbox.WrittenSpan[sentOfOutbox..], this, milliseconds);
        Sent += written;
        sentOfOutbox += written;
        if (Unsent == 0)
        {
            Outbox.ResetWrittenCount();
            sentOfOutbox = 0;
        }

        if (Ending is not null)
        {
            lines.EndLine();
        }
    }

    /// <summary>Whether the ended program read past the given byte of its input; null if that cannot be known.</summary>
    public bool? ReadPast(long position) => child.CountUnread() is { } unread ? Sent - unread > position : null;

    /// <summary>Forgets the output that came before the calls now open.</summary>
    public void ForgetStray()
    {
        stray.ResetWrittenCount();
        (StrayIsTooLong, probedAt) = (false, null);
    }

    /// <summary>
    /// Whether the program gave a stray line for an answer. A slow program may have logged that line, so time alone cannot
    /// tell. It is sent a space, which JSON ignores: only a program that is back at reading requests takes it.
    /// </summary>
    public bool HasGivenUp()
    {
        if (Unsent > 0 || Clock.GetElapsedTime(probedAt ?? heardAt) < StrayPatience || !HasStray() || !child.HasReadAll)
        {
            return false;
        }

        if (probedAt is not null)
        {
            lines.EndLine();
            return true;
        }

        Outbox.Write(" "u8);
        probedAt = Clock.GetTimestamp();
        return false;
    }

    public void Output(ReadOnlySpan<byte> bytes)
    {
        (heardAt, probedAt) = (Clock.GetTimestamp(), null);
        lines.Add(bytes);

        // A reply that is complete but for its newline need not wait for one.
        if (!lines.IsTooLong && lines.Unfinished is [(byte)'{', .., (byte)'}'] open
            && Reply.Read(open, outputs, whole: false) is not null)
        {
            lines.EndLine();
        }
    }

    public void Error(ReadOnlySpan<byte> bytes) => log.Append(bytes);

    /// <summary>Ends the program's input and gives it a moment to finish by itself.</summary>
    public void Close()
    {
        child.CloseInput();
        long start = Clock.GetTimestamp();
        while (Ending is null && Clock.GetElapsedTime(start) < ExitPatience)
        {
            child.Exchange([], this);
        }
    }

    public void Dispose() => child.Dispose();

    private bool HasStray() => stray.WrittenCount > 0 || lines.IsTooLong || Reply.Resembles(lines.Unfinished);

    private void TakeLine(ReadOnlySpan<byte> line, bool tooLong)
    {
        // Replies without newlines arrive side by side.
        while ((tooLong ? Reply.Refuse(line, $"the reply {OutputLines.TooLong}") : Reply.Read(line, outputs)) is { } reply
            && take(reply, line[..reply.Length]))
        {
            Replies++;
            line = line[reply.Length..].TrimStart(" \t"u8);
        }

        if (line.IsEmpty)
        {
            return;
        }

        log.AppendLine(line);
        if (tooLong || Reply.Resembles(line))
        {
            stray.ResetWrittenCount();
            stray.Write(line[..Math.Min(line.Length, StrayBytes)]);
            StrayIsTooLong = tooLong;
        }
    }
}
