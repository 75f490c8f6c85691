using System.Runtime.InteropServices;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>
/// Starts a program as the leader of a new session. A terminal's Ctrl+C then does not reach it, and one signal to its
/// process group reaches its children.
/// </summary>
internal static class PosixSpawn
{
    // The C library's structures are opaque. The largest, glibc's posix_spawnattr_t, has 336 bytes.
    private const int StructureBytes = 1024;
    private const int FileBusy = 26;

    /// <param name="launch">What to start.</param>
    /// <param name="streams">The descriptors that become its standard input, output and error.</param>
    /// <returns>The id of the process, which is that of its group too.</returns>
    public static int Start(Launch launch, ReadOnlySpan<int> streams)
    {
        nint[] arguments = Strings([launch.Program, .. launch.Arguments]);
        nint[] environment = Strings(launch.Variables().Select(variable => $"{variable.Key}={variable.Value}"));
        nint actions = Marshal.AllocCoTaskMem(3 * StructureBytes);
        nint attributes = actions + StructureBytes;
        nint signals = attributes + StructureBytes;
        _ = Libc.InitActions(actions);
        _ = Libc.InitAttributes(attributes);
        try
        {
            for (int stream = 0; stream < streams.Length; stream++)
            {
                Check(Libc.AddDuplicate(actions, streams[stream], stream));
            }

            Check(Libc.AddChangeFolder(actions, Libc.Text(launch.Folder)));
            Check(Libc.SetFlags(attributes, Libc.SpawnFlags));

            // .NET ignores SIGPIPE, and a child would inherit that.
            _ = Libc.FillSignals(signals);
            Check(Libc.SetDefaultSignals(attributes, signals));
            _ = Libc.EmptySignals(signals);
            Check(Libc.SetBlockedSignals(attributes, signals));

            // A script that was just copied is still open for writing in any child that another slot is starting.
            int error = Libc.Spawn(out int id, arguments[0], actions, attributes, arguments, environment);
            for (int tries = 0; error == FileBusy && tries < 100; tries++)
            {
                Thread.Sleep(10);
                error = Libc.Spawn(out id, arguments[0], actions, attributes, arguments, environment);
            }

            Check(error);
            return id;
        }
        finally
        {
            _ = Libc.DestroyActions(actions);
            _ = Libc.DestroyAttributes(attributes);
            Array.ForEach([actions, .. arguments, .. environment], Marshal.FreeCoTaskMem);
        }

        void Check(int error)
        {
            if (error != 0)
            {
                throw launch.Refused(error switch
                {
                    Libc.NoSuchFile when File.Exists(launch.Program) && Directory.Exists(launch.Folder) =>
                        "the interpreter that it names is missing. Check its #! line, which must not end in CRLF.",
                    Libc.NotExecutable => "it is no program for this machine. A script needs a first line such as #!/bin/sh.",
                    _ => $"{Marshal.GetPInvokeErrorMessage(error)}.",
                });
            }
        }
    }

    private static nint[] Strings(IEnumerable<string> texts) => [.. texts.Select(Marshal.StringToCoTaskMemUTF8), 0];
}
