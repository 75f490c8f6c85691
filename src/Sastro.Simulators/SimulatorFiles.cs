using System.Security.Cryptography;
using Sastro.Simulators.Commands;

namespace Sastro.Simulators;

/// <summary>A path that may be one of a simulator's files.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Folder">What it is relative to.</param>
internal sealed record SimulatorFile(string Name, string Folder);

/// <summary>Finds the files that a simulator is made of, and hashes them, so that an edit shows.</summary>
internal static class SimulatorFiles
{
    /// <summary>Of a larger file only so much is read from each end, so that a mesh does not hold up a submission.</summary>
    private const int EndLength = 32 << 20;
    private const int MostFiles = 200;
    private static readonly string[] OutputOptions = ["o", "out", "output", "outfile", "log", "logfile", "log-file"];
    private static readonly string[] OutputEndings = [".log", ".out", ".tmp"];

    /// <summary>The words that may name files that the command reads. It does no I/O.</summary>
    public static IEnumerable<SimulatorFile> Of(Command command)
    {
        // A program on PATH is the machine's, as an interpreter is, and not the user's model.
        if (Path.GetFileName(command.Program.Text) != command.Program.Text)
        {
            yield return new(command.Program.Text, command.Folder);
        }

        foreach (string name in command.Templates.Select(each => each.Path).Concat(command.Copy.Select(item => item.Text)))
        {
            yield return new(name, command.Folder);
        }

        string before = "";
        foreach (string word in command.Arguments.Select(argument => argument.Text))
        {
            (string option, string name) = word.Split('=', 2) is [['-', ..] key, var value] ? (key, value) : (before, word);
            before = word;

            // What the simulator itself writes changes with every run.
            if (!(option.StartsWith('-') && OutputOptions.Contains(option.TrimStart('-')))
                && !OutputEndings.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase))
            {
                yield return new(name, command.Folder);
            }

            if (option == "-m")
            {
                yield return new(name.Replace('.', '/') + ".py", command.Folder);
            }
        }
    }

    /// <summary>A hash for each of the files that exists and can be read, by its name.</summary>
    public static Dictionary<string, string> Fingerprint(IEnumerable<SimulatorFile> files) =>
        files.DistinctBy(file => file.Name).Select(file => (file.Name, Hash: HashOf(file)))
            .Where(file => file.Hash is not null).Take(MostFiles).ToDictionary(file => file.Name, file => file.Hash!);

    private static string? HashOf(SimulatorFile file)
    {
        try
        {
            FileInfo named = new(Path.GetFullPath(file.Name, file.Folder));
            if (!named.Exists || named.FullName.StartsWith("/dev/", StringComparison.Ordinal)
                || (named.ResolveLinkTarget(returnFinalTarget: true) ?? named) is not FileInfo { Exists: true } found)
            {
                return null;
            }

            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            hash.AppendData(BitConverter.GetBytes(found.Length));

            // A named pipe has no length either, and to open one would block.
            if (found.Length > 0)
            {
                using FileStream stream = new(found.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                Append(hash, stream);
                stream.Position = Math.Max(stream.Position, found.Length - EndLength);
                Append(hash, stream);
            }

            return Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 16));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private static void Append(IncrementalHash hash, FileStream stream)
    {
        byte[] buffer = new byte[1 << 16];
        for (int left = EndLength; left > 0 && stream.Read(buffer, 0, Math.Min(left, buffer.Length)) is > 0 and int read;)
        {
            hash.AppendData(buffer, 0, read);
            left -= read;
        }
    }
}
