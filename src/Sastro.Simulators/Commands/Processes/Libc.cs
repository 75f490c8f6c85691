using System.Runtime.InteropServices;
using System.Text;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>
/// The POSIX calls that <see cref="System.Diagnostics.Process"/> does not offer. Constants hold on Linux and macOS.
/// </summary>
internal static class Libc
{
    public const short PollIn = 1;
    public const short PollOut = 4;
    public const int NoHang = 1;
    public const int KillSignal = 9;
    public const int MayExecute = 1;
    public const int NoSuchFile = 2;
    public const int Interrupted = 4;
    public const int NotExecutable = 8;
    private const string Library = "libc";

    /// <summary>PIPE_BUF: a write of this size to a pipe that polls as writable never blocks.</summary>
    public static int SafeWriteBytes => OperatingSystem.IsLinux() ? 4096 : 512;

    /// <summary>SETSIGDEF, SETSIGMASK and SETSID; on macOS, whose pipes are born inheritable, CLOEXEC_DEFAULT too.</summary>
    public static short SpawnFlags => (short)(0x04 | 0x08 | (OperatingSystem.IsLinux() ? 0x80 : 0x400 | 0x4000));

    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + "\0");

    [DllImport(Library, EntryPoint = "poll")]
    public static extern int Poll(ref PollEntry entries, nuint count, int milliseconds);

    [DllImport(Library, EntryPoint = "read", SetLastError = true)]
    public static extern nint Read(int descriptor, ref byte buffer, nint count);

    [DllImport(Library, EntryPoint = "write")]
    public static extern nint Write(int descriptor, in byte buffer, nint count);

    [DllImport(Library, EntryPoint = "kill")]
    public static extern int Kill(int process, int signal);

    [DllImport(Library, EntryPoint = "waitpid", SetLastError = true)]
    public static extern int WaitPid(int process, out int status, int options);

    [DllImport(Library, EntryPoint = "access")]
    public static extern int Access(byte[] path, int mode);

    [DllImport(Library, EntryPoint = "sigemptyset")]
    public static extern int EmptySignals(nint signals);

    [DllImport(Library, EntryPoint = "sigfillset")]
    public static extern int FillSignals(nint signals);

    [DllImport(Library, EntryPoint = "posix_spawn")]
    public static extern int Spawn(
        out int process, nint path, nint actions, nint attributes, nint[] arguments, nint[] environment);

    [DllImport(Library, EntryPoint = "posix_spawn_file_actions_init")]
    public static extern int InitActions(nint actions);

    [DllImport(Library, EntryPoint = "posix_spawn_file_actions_destroy")]
    public static extern int DestroyActions(nint actions);

    [DllImport(Library, EntryPoint = "posix_spawn_file_actions_adddup2")]
    public static extern int AddDuplicate(nint actions, int from, int to);

    [DllImport(Library, EntryPoint = "posix_spawn_file_actions_addchdir_np")]
    public static extern int AddChangeFolder(nint actions, byte[] path);

    [DllImport(Library, EntryPoint = "posix_spawnattr_init")]
    public static extern int InitAttributes(nint attributes);

    [DllImport(Library, EntryPoint = "posix_spawnattr_destroy")]
    public static extern int DestroyAttributes(nint attributes);

    [DllImport(Library, EntryPoint = "posix_spawnattr_setflags")]
    public static extern int SetFlags(nint attributes, short flags);

    [DllImport(Library, EntryPoint = "posix_spawnattr_setsigdefault")]
    public static extern int SetDefaultSignals(nint attributes, nint signals);

    [DllImport(Library, EntryPoint = "posix_spawnattr_setsigmask")]
    public static extern int SetBlockedSignals(nint attributes, nint signals);

    /// <summary>A <c>struct pollfd</c>. A negative descriptor is passed over.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct PollEntry(int Descriptor, short Wanted, short Found = 0);
}
