using System.Buffers;
using System.Text;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>Takes a line without its end, its byte-order mark and the blanks around it.</summary>
/// <param name="line">The line, or its beginning if it is too long.</param>
/// <param name="tooLong">Whether it passed the limit.</param>
internal delegate void LineHandler(ReadOnlySpan<byte> line, bool tooLong);

/// <summary>Cuts a program's output into lines that are not blank, holding at most the limit of one.</summary>
internal sealed class OutputLines(LineHandler take)
{
    public const int LimitBytes = 1 << 20;
    public const string TooLong = "is longer than the limit of 1 MB";
    private const int ShownCharacters = 400;
    private readonly ArrayBufferWriter<byte> open = new();

    /// <summary>Whether the line that has not ended yet is already past the limit.</summary>
    public bool IsTooLong { get; private set; }

    /// <summary>The line that has not ended yet.</summary>
    public ReadOnlySpan<byte> Unfinished => Clean(open.WrittenSpan);

    /// <summary>A line's beginning for a message, safe to print.</summary>
    public static string Show(ReadOnlySpan<byte> line) =>
        UserText.Escape(
            UserText.Shorten(Encoding.UTF8.GetString(line[..Math.Min(line.Length, 4 * ShownCharacters)]), ShownCharacters));

    public void Add(ReadOnlySpan<byte> bytes)
    {
        // A lone CR ends a line too: progress bars write them.
        while (bytes.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int end)
        {
            Keep(bytes[..end]);
            EndLine();
            bytes = bytes[(end + 1)..];
        }

        Keep(bytes);
    }

    public void EndLine()
    {
        if (Unfinished is { IsEmpty: false } line)
        {
            take(line, IsTooLong);
        }

        Discard();
    }

    public void Discard()
    {
        open.ResetWrittenCount();
        IsTooLong = false;
    }

    private static ReadOnlySpan<byte> Clean(ReadOnlySpan<byte> line) =>
        (line.StartsWith("\uFEFF"u8) ? line[3..] : line).Trim(" \t"u8);

    private void Keep(ReadOnlySpan<byte> bytes)
    {
        int room = LimitBytes - open.WrittenCount;
        IsTooLong |= bytes.Length > room;
        open.Write(bytes[..Math.Min(room, bytes.Length)]);
    }
}
