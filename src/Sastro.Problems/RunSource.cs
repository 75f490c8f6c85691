using Sastro.Core;
using Sastro.Problems.Reading;
using Sastro.Text;

namespace Sastro.Problems;

/// <summary>A run file's text and where it came from. With its data, a silo can rebuild the problem from this.</summary>
/// <param name="Text">The decoded text.</param>
/// <param name="FileName">The name that messages show.</param>
/// <param name="Folder">The absolute folder that the file's paths are relative to.</param>
internal sealed record RunSource(string Text, string FileName, string Folder)
{
    /// <summary>
    /// Where a program that drives this one writes the problems that it holds in memory. Their paths mean what they would in
    /// that program, so they are relative to the current folder.
    /// </summary>
    public static string? DriverFolder { get; } =
        Environment.GetEnvironmentVariable("SASTRO_DRIVER") is { Length: > 0 } folder ? Path.GetFullPath(folder) : null;

    /// <summary>Whether <see cref="FileName"/> is a path that the user can give to another command.</summary>
    public bool IsFile { get; init; }

    /// <summary>The data set that the file names. Only <see cref="Of"/> looks for it on disk, and only once.</summary>
    public Lazy<DataFile?> Data { get; init; } = new(default(DataFile));

    /// <summary>The <see cref="Observations"/> that its <c>fit</c> names. They are read as the data is.</summary>
    public Lazy<string?> Observed { get; init; } = new(default(string));

    /// <exception cref="BadInputException">The file is missing, unreadable or too large.</exception>
    public static RunSource Read(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new BadInputException("The run file's path is empty. Give the path of a JSON run file.");
        }

        try
        {
            // A pipe has no length to ask for, so the limit is found by reading one byte past it.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            byte[] bytes = new byte[Limits.RunFileBytes + 1];
            int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (length > Limits.RunFileBytes)
            {
                throw TooLarge(path);
            }

            string folder = stream.CanSeek ? Path.GetDirectoryName(Path.GetFullPath(path))! : Environment.CurrentDirectory;
            string text = TextDecoder.Decode(bytes.AsSpan(0, length));
            return folder == DriverFolder
                ? Of(text, Path.GetFileName(path), Environment.CurrentDirectory)
                : Of(text, path, folder) with { IsFile = stream.CanSeek };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{UserText.Escape(path)}: {Explain(error, path, "a JSON run file")}");
        }
    }

    /// <summary>A text of the user's own, whose data set is on this machine.</summary>
    public static RunSource Of(string text, string fileName, string folder)
    {
        RunSource source = new(text, fileName, folder);
        return source with
        {
            Data = new(() => RunFileReader.DataFileName(source) is { } name ? LocalDataFile.Read(name, folder) : null),
            Observed = new(() => RunFileReader.ReadObserved(source)),
        };
    }

    public static BadInputException TooLarge(string fileName) => new(
        $"{UserText.Escape(fileName)}: the run file is larger than the limit of 1 MB "
        + $"({UserText.Count(Limits.RunFileBytes)} bytes).");

    /// <summary>Why a file cannot be read.</summary>
    public static string Explain(Exception error, string path, string kind) => error switch
    {
        _ when Directory.Exists(path) => $"this is a folder. Give the path of {kind}.",
        FileNotFoundException or DirectoryNotFoundException =>
            $"no such file. Looked for {UserText.Escape(Path.GetFullPath(path))}.",
        UnauthorizedAccessException => "no permission to read this file.",
        _ => $"cannot read this file: {UserText.Escape(error.Message)}",
    };
}
