using System.Diagnostics;
using System.Text.RegularExpressions;
using Sastro.Text;

namespace Sastro.Simulators.Folders;

/// <summary>
/// Finds a file that several slots overwrite in the folder that they share. The system does not say who wrote a file, so the
/// folder is looked at whenever a call starts or ends, and a change is put down to the slots that were in a call since the last
/// look. A file clashes once no single slot can have made all its changes. One that only grows is a log, and harmless.
/// </summary>
internal sealed partial class ClashWatch(string folder)
{
    private const int MostEntries = 2000;
    private const int MostLooks = 5000;
    private const double ShareOfTime = 0.02;
    private const double FreeSeconds = 0.25;
    private readonly Lock gate = new();
    private readonly Dictionary<string, Trace> traces = [];
    private readonly Dictionary<string, int> removals = [];
    private readonly HashSet<object> slots = [];
    private readonly HashSet<object> calling = [];
    private readonly HashSet<object> suspects = [];
    private readonly Stopwatch age = new();
    private readonly Stopwatch spent = new();
    private FileSystemWatcher? watcher;
    private string? clash;
    private int looks;

    /// <summary>Whether calls overwrite or remove a file, so that a second slot is worth a try.</summary>
    public bool HasSuspicion
    {
        get
        {
            lock (gate)
            {
                return removals.Count > 0 || traces.Values.Any(trace => trace.Rewrites > 0);
            }
        }
    }

    public string? Warning => clash is null ? null
        : $"Calls on different slots write the same file, {UserText.Quote(clash)}, so one call may read another's values and the "
            + "answer may be wrong. Add \"folder\": \"private\" beside \"command\", or run with --slots 1.";

    public void Enter(object slot)
    {
        lock (gate)
        {
            if (slots.Add(slot) && slots.Count == 1)
            {
                watcher = WatchRemovals();
            }

            Look();
            calling.Add(slot);
            suspects.Add(slot);
        }
    }

    public void Leave(object slot)
    {
        lock (gate)
        {
            calling.Remove(slot);
            Look();
        }
    }

    public void Forget(object slot)
    {
        lock (gate)
        {
            if (slots.Remove(slot) && slots.Count == 0)
            {
                watcher?.Dispose();
            }
        }
    }

    /// <summary>
    /// Hidden files, caches, locks and databases are shared on purpose, and a long number is a process's or a seed.
    /// </summary>
    [GeneratedRegex(@"^\.|^__pycache__$|[0-9]{3}|\.(lock|lck|pyc|db|sqlite3?)$|-(wal|shm|journal)$")]
    private static partial Regex Harmless();

    /// <summary>A file that each call makes and removes is gone at every look, so the system is asked to tell of it.</summary>
    private FileSystemWatcher? WatchRemovals()
    {
        FileSystemWatcher? made = null;
        try
        {
            made = new(folder) { NotifyFilter = NotifyFilters.FileName };
            made.Deleted += (_, removed) => NoteRemoval(removed.Name ?? "");
            made.EnableRaisingEvents = true;
            return made;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            // A user may have only so many watches. The looks still find the files that stay.
            made?.Dispose();
            return null;
        }
    }

    private void NoteRemoval(string name)
    {
        lock (gate)
        {
            if (!Harmless().IsMatch(name) && (removals.Count < MostEntries || removals.ContainsKey(name)))
            {
                removals[name] = removals.GetValueOrDefault(name) + 1;
            }
        }
    }

    private void Look()
    {
        age.Start();
        if (clash is not null || looks >= MostLooks
            || spent.Elapsed.TotalSeconds > FreeSeconds + (ShareOfTime * age.Elapsed.TotalSeconds))
        {
            return;
        }

        spent.Start();
        try
        {
            foreach (FileInfo file in Files(new(folder), depth: 2).Take(MostEntries).OfType<FileInfo>())
            {
                Note(file);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The simulator removed something during the look.
        }

        clash ??= slots.Count > 1 ? removals.FirstOrDefault(removed => removed.Value >= 3).Key : null;
        looks++;
        suspects.IntersectWith(calling);
        spent.Stop();
    }

    private static IEnumerable<FileSystemInfo> Files(DirectoryInfo parent, int depth)
    {
        FileSystemInfo[] entries =
        [
            .. parent.EnumerateFileSystemInfos("*", new EnumerationOptions()).Take(MostEntries)
                .Where(entry => !Harmless().IsMatch(entry.Name)),
        ];
        return entries.Concat(entries.OfType<DirectoryInfo>().Where(_ => depth > 0).SelectMany(inner => Files(inner, depth - 1)));
    }

    private void Note(FileInfo file)
    {
        if (!file.Exists || (traces.Count >= 2 * MostEntries && !traces.ContainsKey(file.FullName)))
        {
            return;
        }

        Trace trace = traces.GetValueOrDefault(file.FullName) ?? (traces[file.FullName] = new());
        if (suspects.Count > 0 && (file.LastWriteTimeUtc, file.Length) != (trace.Written, trace.Length))
        {
            trace.Changes++;
            trace.Rewrites += file.Length <= trace.Length ? 1 : 0;
            (trace.Writers ??= [.. suspects]).IntersectWith(suspects);
            if (slots.Count > 1 && trace is { Writers.Count: 0, Rewrites: >= 2 } && 4 * trace.Rewrites > trace.Changes)
            {
                clash ??= Path.GetRelativePath(folder, file.FullName);
            }
        }

        (trace.Written, trace.Length) = (file.LastWriteTimeUtc, file.Length);
    }

    private sealed class Trace
    {
        public DateTime Written { get; set; }

        public long Length { get; set; } = -1;

        public int Changes { get; set; }

        public int Rewrites { get; set; }

        /// <summary>The slots that were in a call at every change.</summary>
        public HashSet<object>? Writers { get; set; }
    }
}
