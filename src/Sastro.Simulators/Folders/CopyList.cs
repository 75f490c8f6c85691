using Sastro.Simulators.Commands;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Folders;

/// <summary>What a new folder starts with: all that <c>copy</c> lists, and the files that the command names.</summary>
internal sealed class CopyList
{
    private const int MostEntries = 100_000;
    private static readonly EnumerationOptions Visible = new() { MatchType = MatchType.Simple };
    private readonly string root;
    private readonly SortedDictionary<string, FileSystemInfo> entries = new(StringComparer.Ordinal);

    /// <param name="command">Whose files to find.</param>
    /// <param name="made">The files that a call makes. One left from an earlier try must never pass for an output.</param>
    /// <exception cref="BadInputException">Something that is listed is not there.</exception>
    public CopyList(Command command, IEnumerable<string> made)
    {
        root = command.Folder;
        foreach (Node item in command.Copy)
        {
            AddListed(item);
        }

        // A script may look for its files beside itself, while a binary needs its libraries beside it.
        if (command.IsPrivate && command.Program.Text != Path.GetFileName(command.Program.Text)
            && InnerPath.Of(command.Program.Text) is { } program && IsScript(Path.Combine(root, program)))
        {
            entries[Script = program] = new FileInfo(Path.Combine(root, program));
        }

        foreach (string word in command.Arguments.Select(argument => argument.Text))
        {
            foreach (string path in new[] { word, word.Split('=', 2)[^1] }.Select(InnerPath.Of).OfType<string>())
            {
                if (File.Exists(Path.Combine(root, path)))
                {
                    entries[path] = new FileInfo(Path.Combine(root, path));
                }
            }
        }

        foreach (string path in made)
        {
            // The program may count on the folder that the file stood in.
            if (entries.Remove(path) && Path.GetDirectoryName(path) is { Length: > 0 } parent)
            {
                entries.TryAdd(parent, new DirectoryInfo(Path.Combine(root, parent)));
            }
        }
    }

    /// <summary>The program, if its copy is what runs.</summary>
    public string? Script { get; }

    public IEnumerable<string> Files => entries.Where(entry => entry.Value is FileInfo).Select(entry => entry.Key);

    public void CopyTo(string folder)
    {
        foreach ((string path, FileSystemInfo entry) in entries)
        {
            string target = Path.Combine(folder, path);
            if (entry is DirectoryInfo)
            {
                Directory.CreateDirectory(target);
                continue;
            }

            Directory.CreateDirectory(Path.GetDirectoryName(target)!);

            // A named pipe has no length, and opening it would wait for ever.
            if (new FileInfo(entry.FullName).Length == 0)
            {
                File.WriteAllBytes(target, []);
            }
            else
            {
                File.Copy(entry.FullName, target, overwrite: true);
            }
        }
    }

    private static bool IsScript(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return file.ReadByte() == '#' && file.ReadByte() == '!';
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static IEnumerable<FileSystemInfo> Match(DirectoryInfo folder, string part)
    {
        string path = Path.Combine(folder.FullName, part);
        return part.AsSpan().ContainsAny('*', '?') ? folder.EnumerateFileSystemInfos(part, Visible)
            : Directory.Exists(path) ? [new DirectoryInfo(path)]
            : File.Exists(path) ? [new FileInfo(path)]
            : [];
    }

    private void AddListed(Node item)
    {
        try
        {
            FileSystemInfo[] found = [new DirectoryInfo(root)];
            foreach (string part in InnerPath.Of(item.Text)!.Split('/'))
            {
                found = [.. found.OfType<DirectoryInfo>().SelectMany(folder => Match(folder, part))];
            }

            if (found.Length == 0)
            {
                throw item.Error($"nothing in {UserText.Escape(root)} matches {UserText.Quote(item.Text)}. "
                    + "Give the name of a file or a folder there, or a pattern such as \"*.lib\".");
            }

            Array.ForEach(found, entry => Add(entry, item, depth: 0));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw item.Error($"this cannot be copied: {UserText.Escape(error.Message)}");
        }
    }

    private void Add(FileSystemInfo entry, Node item, int depth)
    {
        entries[Path.GetRelativePath(root, entry.FullName).Replace(Path.DirectorySeparatorChar, '/')] = entry;
        if (entries.Count > MostEntries || depth > 32)
        {
            throw item.Error($"this holds over {UserText.Count(MostEntries)} files, or a link that leads in a circle. "
                + "List less, and let the program read the rest by its full path.");
        }

        foreach (FileSystemInfo inner in (entry as DirectoryInfo)?.EnumerateFileSystemInfos() ?? [])
        {
            Add(inner, item, depth + 1);
        }
    }
}
