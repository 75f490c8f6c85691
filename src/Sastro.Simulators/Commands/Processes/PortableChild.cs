using System.ComponentModel;
using System.Diagnostics;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>A child where there is no <c>posix_spawn</c>, as on Windows. Its own console keeps Ctrl+C from it there.</summary>
internal sealed class PortableChild : ChildProcess
{
    /// <summary>How long output may trail the program's end. Past that, a grandchild is holding the pipe.</summary>
    private const int TrailMilliseconds = 1000;
    private readonly Process process;
    private readonly Reader output;
    private readonly Reader error;
    private readonly Task exited;
    private Task writing = Task.CompletedTask;
    private long? exitedAt;

    public PortableChild(Launch launch)
    {
        ProcessStartInfo start = new(launch.Program, launch.Arguments)
        {
            WorkingDirectory = launch.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        start.Environment.Clear();
        foreach ((string name, string value) in launch.Variables())
        {
            start.Environment[name] = value;
        }

        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw launch.Refused(new Win32Exception(failure.NativeErrorCode).Message);
        }

        (output, error) = (new(process.StandardOutput.BaseStream), new(process.StandardError.BaseStream));
        exited = process.WaitForExitAsync();
    }

    public override int Exchange(ReadOnlySpan<byte> input, IChildOutput output, int milliseconds = TickMilliseconds)
    {
        int written = writing.IsCompleted ? input.Length : 0;
        if (written > 0)
        {
            writing = WriteAsync(input.ToArray());
        }

        Task?[] awaited =
            [this.output.Pending, error.Pending, exitedAt is null ? exited : null, written < input.Length ? writing : null];
        Task.WaitAny([.. awaited.OfType<Task>()], milliseconds);
        output.Error(error.Take());
        output.Output(this.output.Take());
        if (exited.IsCompleted)
        {
            exitedAt ??= Environment.TickCount64;
            if ((this.output.Pending ?? error.Pending) is null || Environment.TickCount64 - exitedAt > TrailMilliseconds)
            {
                Ending = new(process.ExitCode);
            }
        }

        return written;
    }

    public override void CloseInput()
    {
        Stream input = process.StandardInput.BaseStream;
        writing = writing.ContinueWith(_ => input.Dispose(), TaskScheduler.Default);
    }

    public override void Dispose()
    {
        CloseInput();
        try
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit(TimeSpan.FromSeconds(2));
        }
        catch (Exception failure) when (failure is Win32Exception or AggregateException)
        {
            // Part of the tree belongs to another user, and the rest has been killed.
        }

        process.Dispose();
    }

    private async Task WriteAsync(byte[] bytes)
    {
        try
        {
            await process.StandardInput.BaseStream.WriteAsync(bytes).ConfigureAwait(false);
            await process.StandardInput.BaseStream.FlushAsync().ConfigureAwait(false);
        }
        catch (IOException)
        {
            // The program has ended, which the next exchange reports.
        }
    }

    private sealed class Reader
    {
        private readonly Stream stream;
        private readonly byte[] buffer = new byte[ReadBytes];

        public Reader(Stream stream)
        {
            this.stream = stream;
            Pending = stream.ReadAsync(buffer).AsTask();
        }

        /// <summary>Null at the end of the stream.</summary>
        public Task<int>? Pending { get; private set; }

        public byte[] Take()
        {
            if (Pending is not { IsCompleted: true })
            {
                return [];
            }

            byte[] bytes = buffer[..(Pending.IsCompletedSuccessfully ? Pending.Result : 0)];
            Pending = bytes.Length > 0 ? stream.ReadAsync(buffer).AsTask() : null;
            if (Pending is null)
            {
                stream.Dispose();
            }

            return bytes;
        }
    }
}
