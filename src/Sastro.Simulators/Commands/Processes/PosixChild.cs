using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>A child on Linux or macOS, in a process group of its own.</summary>
internal sealed class PosixChild : ChildProcess
{
    // A pipe holds at most 1 MB. More than that after the end comes from a process that has left the group.
    private const int LastReads = 32;

    // The reading end of the input stays open here as well, to see what the program has not read.
    private readonly AnonymousPipeServerStream input = new(PipeDirection.Out);
    private readonly AnonymousPipeServerStream output = new(PipeDirection.In);
    private readonly AnonymousPipeServerStream error = new(PipeDirection.In);
    private readonly byte[] buffer = ArrayPool<byte>.Shared.Rent(ReadBytes);
    private readonly int childsInput;
    private int inputEnd;
    private int outputEnd;
    private int errorEnd;
    private int id;
    private bool watched;
    private bool disposed;
    private int waitsSinceOutputClosed;
    private long checkedAt;

    private PosixChild()
    {
        childsInput = Descriptor(input.ClientSafePipeHandle);
        inputEnd = Descriptor(input.SafePipeHandle);
        outputEnd = Descriptor(output.SafePipeHandle);
        errorEnd = Descriptor(error.SafePipeHandle);
    }

    public override bool HasReadAll
    {
        get
        {
            Libc.PollEntry entry = new(childsInput, Libc.PollIn);
            return Libc.Poll(ref entry, 1, 0) == 0;
        }
    }

    /// <param name="launch">What to start.</param>
    /// <param name="watched">Whether the <see cref="Watchdog"/> is to end it if this process dies.</param>
    public static PosixChild Start(Launch launch, bool watched)
    {
        PosixChild child = new() { watched = watched };
        try
        {
            int[] streams =
                [child.childsInput, Descriptor(child.output.ClientSafePipeHandle), Descriptor(child.error.ClientSafePipeHandle)];
            child.id = watched ? Watchdog.Watch(() => PosixSpawn.Start(launch, streams)) : PosixSpawn.Start(launch, streams);
            child.output.DisposeLocalCopyOfClientHandle();
            child.error.DisposeLocalCopyOfClientHandle();
            return child;
        }
        catch
        {
            child.Dispose();
            throw;
        }
    }

    public override int Exchange(ReadOnlySpan<byte> input, IChildOutput output, int milliseconds = TickMilliseconds)
    {
        if (Ending is not null)
        {
            return 0;
        }

        // Closed output nearly always means that the end is a moment away.
        int wait = outputEnd < 0 ? Math.Min(milliseconds, 1 + (waitsSinceOutputClosed++ / 8)) : milliseconds;
        bool moved = Move(input, output, wait, out int written);

        // The end of the pipes proves nothing, since a grandchild may hold them: the process itself is asked.
        if (!moved || outputEnd < 0 || Environment.TickCount64 - checkedAt >= TickMilliseconds)
        {
            checkedAt = Environment.TickCount64;
            Ending = Reap();
            int reads = 0;
            while (Ending is not null && reads < LastReads && Move([], output, 0, out _))
            {
                reads++;
            }
        }

        return written;
    }

    public override void CloseInput()
    {
        inputEnd = -1;
        input.SafePipeHandle.Dispose();
    }

    public override long? CountUnread()
    {
        CloseInput();
        long unread = 0;
        for (int end = childsInput; end >= 0;)
        {
            unread += Read(ref end).Length;
        }

        return unread;
    }

    public override void Dispose()
    {
        if (disposed)
        {
            return;
        }

        disposed = true;
        if (id > 0 && Ending is null && Reap() is null)
        {
            KillDescendants();
            _ = Libc.Kill(-id, Libc.KillSignal);

            // A process stuck in the kernel, on a dead network drive say, must not hold the slot.
            if (!SpinWait.SpinUntil(() => Reap() is not null, TimeSpan.FromSeconds(2)))
            {
                Release();
            }
        }

        foreach (AnonymousPipeServerStream pipe in (AnonymousPipeServerStream[])[input, output, error])
        {
            pipe.DisposeLocalCopyOfClientHandle();
            pipe.Dispose();
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private static int Descriptor(SafeHandle handle) => (int)handle.DangerousGetHandle();

    private bool Move(ReadOnlySpan<byte> bytes, IChildOutput receiver, int milliseconds, out int written)
    {
        written = 0;
        Span<Libc.PollEntry> entries =
            [new(bytes.IsEmpty ? -1 : inputEnd, Libc.PollOut), new(errorEnd, Libc.PollIn), new(outputEnd, Libc.PollIn)];
        if (Libc.Poll(ref entries[0], (nuint)entries.Length, milliseconds) <= 0)
        {
            return false;
        }

        if (entries[0].Found != 0)
        {
            written = (int)Math.Max(0, Libc.Write(inputEnd, in bytes[0], Math.Min(bytes.Length, Libc.SafeWriteBytes)));
        }

        if (entries[1].Found != 0)
        {
            receiver.Error(Read(ref errorEnd));
        }

        if (entries[2].Found != 0)
        {
            receiver.Output(Read(ref outputEnd));
        }

        return true;
    }

    private ReadOnlySpan<byte> Read(ref int end)
    {
        int count = (int)Libc.Read(end, ref buffer[0], buffer.Length);
        if (count == 0 || (count < 0 && Marshal.GetLastPInvokeError() != Libc.Interrupted))
        {
            end = -1;
        }

        return buffer.AsSpan(0, Math.Max(0, count));
    }

    /// <summary>If the program has ended, ends the rest of its group.</summary>
    private Ending? Reap()
    {
        // This fails only if the parent of Sastro made it ignore SIGCHLD. The child is then gone, and its status lost.
        int found = Libc.WaitPid(id, out int status, Libc.NoHang);
        if (found == 0)
        {
            return null;
        }

        Release();
        return found < 0 ? new Ending(0) : new Ending((status >> 8) & 0xff, status & 0x7f);
    }

    private void Release()
    {
        _ = Libc.Kill(-id, Libc.KillSignal);
        if (watched)
        {
            Watchdog.Forget(id);
        }
    }

    /// <summary>Reaches children that made a group of their own, as <c>timeout</c> and <c>mpirun</c> do.</summary>
    private void KillDescendants()
    {
        try
        {
            using var process = Process.GetProcessById(id);
            process.Kill(entireProcessTree: true);
        }
        catch (Exception failure)
            when (failure is ArgumentException or InvalidOperationException or Win32Exception or AggregateException)
        {
            // It has ended meanwhile, or part of the tree belongs to another user. The group is killed either way.
        }
    }
}
