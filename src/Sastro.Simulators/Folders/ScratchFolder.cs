using System.Collections.Concurrent;
using Sastro.Text;

namespace Sastro.Simulators.Folders;

/// <summary>
/// One slot's temporary folder. It holds a file lock, which the system drops however the process ends, so a later process can
/// tell the folders of the dead from those in use.
/// </summary>
internal sealed class ScratchFolder : IDisposable
{
    public const string FailedPrefix = "sastro-failed-";
    private const string Prefix = "sastro-slot-";
    private const string LockName = "lock";
    private static readonly TimeSpan FailedKept = TimeSpan.FromDays(7);
    private static readonly ConcurrentDictionary<ScratchFolder, bool> Live = Begin();
    private readonly FileStream held;

    /// <exception cref="BadInputException">The system's temporary folder cannot be written.</exception>
    public ScratchFolder()
    {
        try
        {
            Root = Directory.CreateTempSubdirectory(Prefix).FullName;

            // The file gets its name only once it is locked, or a sweep could find it free.
            string unnamed = Path.Combine(Root, "new");
            held = new(unnamed, FileMode.CreateNew, FileAccess.ReadWrite, OperatingSystem.IsWindows() ? FileShare.Delete
                : FileShare.None);
            File.Move(unnamed, Path.Combine(Root, LockName), overwrite: true);
            Live[this] = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"no folder for the calls can be made in {UserText.Escape(Path.GetTempPath())}: "
                + $"{UserText.Escape(error.Message)} Set TMPDIR to a folder that can be written.");
        }
    }

    public string Root { get; }

    /// <summary>Removes what killed processes have left, and the folders of calls that failed long ago.</summary>
    public static void Sweep() => Try(() =>
    {
        EnumerationOptions real = new() { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (DirectoryInfo folder in new DirectoryInfo(Path.GetTempPath()).EnumerateDirectories("sastro-*", real))
        {
            if (folder.Name.StartsWith(Prefix, StringComparison.Ordinal)
                ? Try(() =>
                    File.Open(Path.Combine(folder.FullName, LockName), FileMode.Open, FileAccess.Read, FileShare.None).Dispose())
                : folder.Name.StartsWith(FailedPrefix, StringComparison.Ordinal)
                    && DateTime.UtcNow - folder.LastWriteTimeUtc > FailedKept)
            {
                Remove(folder.FullName);
            }
        }
    });

    /// <summary>A folder that cannot be removed is no reason to fail a call.</summary>
    public static void Remove(string folder) => _ = Try(() => Directory.Delete(folder, recursive: true)) || Try(() =>
    {
        Unprotect(new(folder));
        Directory.Delete(folder, recursive: true);
    });

    public void Dispose()
    {
        if (Live.TryRemove(this, out _))
        {
            // The lock goes last, so that a kill in between leaves a folder that a sweep still knows.
            Try(() => Array.ForEach(Directory.GetDirectories(Root), Remove));
            held.Dispose();
            Remove(Root);
        }
    }

    private static ConcurrentDictionary<ScratchFolder, bool> Begin()
    {
        Sweep();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Array.ForEach([.. Live.Keys], folder => folder.Dispose());
        return new();
    }

    private static void Unprotect(DirectoryInfo folder)
    {
        folder.Attributes &= ~FileAttributes.ReadOnly;
        foreach (FileSystemInfo entry in folder.EnumerateFileSystemInfos().Where(entry => entry.LinkTarget is null))
        {
            entry.Attributes &= ~FileAttributes.ReadOnly;
            if (entry is DirectoryInfo inner)
            {
                Unprotect(inner);
            }
        }
    }

    private static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
