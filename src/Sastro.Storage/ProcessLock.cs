namespace Sastro.Storage;

/// <summary>
/// A file lock that shows other processes that this one is alive. The system drops it however the process ends, and
/// unlike a process id it is never reused.
/// </summary>
internal sealed class ProcessLock : IDisposable
{
    private readonly FileStream file;

    public ProcessLock(string folder, string token)
    {
        try
        {
            Directory.CreateDirectory(folder);
            file = new(PathOf(folder, token), FileMode.Create, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UnavailableException($"The store cannot be used, since {folder} cannot be written: {error.Message}");
        }
    }

    public static bool IsHeld(string folder, string token)
    {
        try
        {
            using FileStream probe = new(PathOf(folder, token), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    public void Dispose() => file.Dispose();

    private static string PathOf(string folder, string token) => Path.Combine(folder, Uri.EscapeDataString(token) + ".lock");
}
