namespace Sastro.Storage.Liveness;

/// <summary>A file that its process holds locked. The system drops the lock however the process ends.</summary>
internal static class LockFile
{
    public static FileStream Take(string path) =>
        new(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);

    /// <summary>Null if there is no such file.</summary>
    public static bool? IsHeld(string path)
    {
        try
        {
            using FileStream probe = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is FileNotFoundException or DirectoryNotFoundException ? null : true;
        }
    }
}
