using System.Text;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>The end of what a simulator has logged, in a fixed amount of memory. Any thread may read it.</summary>
internal sealed class LogTail
{
    private const int KeptBytes = 2048;
    private const int KeptLines = 20;
    private readonly Lock gate = new();

    // Twice what is kept, so that most appends move nothing.
    private readonly byte[] bytes = new byte[2 * KeptBytes];
    private int length;

    public void Append(ReadOnlySpan<byte> more)
    {
        more = more[Math.Max(0, more.Length - KeptBytes)..];
        lock (gate)
        {
            if (length + more.Length > bytes.Length)
            {
                bytes.AsSpan(length - KeptBytes, KeptBytes).CopyTo(bytes);
                length = KeptBytes;
            }

            more.CopyTo(bytes.AsSpan(length));
            length += more.Length;
        }
    }

    public void Clear()
    {
        lock (gate)
        {
            length = 0;
        }
    }

    public void AppendLine(ReadOnlySpan<byte> line)
    {
        Append(line);
        Append("\n"u8);
    }

    /// <summary>The last lines, safe to print, or null if there are none.</summary>
    public string? Read()
    {
        string text;
        lock (gate)
        {
            text = Encoding.UTF8.GetString(bytes.AsSpan(Math.Max(0, length - KeptBytes)..length));
        }

        string[] lines = text.Replace('\t', ' ').Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

        // A program that crashes on every retry logs one traceback again and again. The first line may have lost its start.
        int period = Enumerable.Range(1, lines.Length / 2).FirstOrDefault(n =>
            lines[n].EndsWith(lines[0], StringComparison.Ordinal) && lines.AsSpan(1..^n).SequenceEqual(lines.AsSpan(n + 1)));
        lines = period > 1 ? lines[^period..] : lines;
        return lines.Length == 0 ? null : string.Join('\n', lines.TakeLast(KeptLines).Select(UserText.Escape));
    }
}
