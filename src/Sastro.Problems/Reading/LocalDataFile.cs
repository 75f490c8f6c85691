using Sastro.Core;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads the file that a run file's <c>data</c> names. Only the user's own process does, never a silo.</summary>
internal static class LocalDataFile
{
    /// <exception cref="BadInputException">The file is missing, unreadable or too large.</exception>
    public static DataFile Read(Node file, string folder)
    {
        string path = Path.Combine(folder, file.AsName());
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return new(ReadAll(stream) ?? throw file.Error(
                $"{UserText.Quote(file.Text)} is larger than the limit of 256 MB ({UserText.Count(DataFile.LargestSize)} bytes). "
                + "Remove the columns that are not in use, or keep a sample of the rows."));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw file.Error($"{UserText.Quote(file.Text)}: {RunSource.Explain(error, path, "a CSV file")}");
        }
    }

    /// <summary>Null past the limit. A pipe tells no length, so it is read until it ends or passes the limit.</summary>
    private static byte[]? ReadAll(FileStream stream)
    {
        long told = stream.CanSeek ? stream.Length : 0;
        if (told > DataFile.LargestSize)
        {
            return null;
        }

        byte[] bytes = new byte[told];
        int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        while (length == bytes.Length && stream.ReadByte() is >= 0 and int next)
        {
            if (length == DataFile.LargestSize)
            {
                return null;
            }

            Array.Resize(ref bytes, (int)Math.Clamp(4L * length, 1 << 16, DataFile.LargestSize));
            bytes[length++] = (byte)next;
            length += stream.ReadAtLeast(bytes.AsSpan(length), bytes.Length - length, throwOnEndOfStream: false);
        }

        return length == bytes.Length ? bytes : bytes[..length];
    }
}
