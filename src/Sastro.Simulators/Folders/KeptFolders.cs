using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Simulators.Folders;

/// <summary>The folders that outlive their calls: those of a run's first failures, or with <c>--keep-folders</c> all.</summary>
internal sealed class KeptFolders(string? all)
{
    public const int MostFailed = 3;
    private readonly Lock gate = new();
    private string? failed;
    private int failures;
    private int numbered;

    public bool KeepsAll => all is not null;

    /// <summary>Makes the next folder, and beside it the file for what the program prints.</summary>
    public (string Folder, FileStream Log) Claim(string kind)
    {
        Directory.CreateDirectory(all!);
        while (true)
        {
            // Making the log is the claim, since a resumed run or another silo may count in the same place.
            string folder = Path.Combine(all!, Invariant($"{kind}-{Interlocked.Increment(ref numbered):D6}"));
            try
            {
                if (!Path.Exists(folder))
                {
                    FileStream log = new(folder + ".log", FileMode.CreateNew, FileAccess.Write, FileShare.Read);
                    return (Directory.CreateDirectory(folder).FullName, log);
                }
            }
            catch (IOException) when (File.Exists(folder + ".log") && !Path.Exists(folder))
            {
                // It is another's.
            }
        }
    }

    /// <summary>Keeps a failed call's folder if it is among the first, and says where to look.</summary>
    public string KeepFailed(string folder, string log)
    {
        lock (gate)
        {
            try
            {
                failed ??= Directory.CreateTempSubdirectory(ScratchFolder.FailedPrefix).FullName;
                if (failures == MostFailed)
                {
                    return $"those of the first {MostFailed} failed calls are kept in {UserText.Escape(failed)}";
                }

                string kept = Path.Combine(failed, Invariant($"call-{failures + 1}"));
                Directory.Move(folder, kept);
                failures++;
                File.WriteAllText(kept + ".log", log);
                return $"kept as {UserText.Escape(kept)}";
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return $"not kept: {UserText.Escape(error.Message)}";
            }
        }
    }
}
