using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Sastro.Simulators.Commands;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>
/// One file of one call, or its standard output, as it streams by. Searches see it through a window, so a file of any size
/// takes the same memory. It is held whole only for JSON and tables, and only up to a limit.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    /// <summary>A match may be this long, wherever the windows are cut.</summary>
    public const int Overlap = 8192;
    public const int MostWholeBytes = 32 << 20;
    public static readonly TimeSpan SearchLimit = TimeSpan.FromSeconds(5);
    private const int WindowLength = 5 * Overlap;
    private readonly char[] window = ArrayPool<char>.Shared.Rent(WindowLength);
    private readonly Dictionary<Regex, Progress> searches;
    private readonly StreamDecoder decoder;
    private readonly ArrayBufferWriter<byte>? whole;
    private int length;
    private long firstLine = 1;
    private bool isTooLarge;

    public OutputFile(string? name, IEnumerable<Regex> searches, bool holdsWhole)
    {
        (Name, decoder, whole) = (name, new(Take), holdsWhole ? new() : null);
        this.searches = searches.ToDictionary(search => search, _ => new Progress());
    }

    /// <summary>Null for standard output.</summary>
    public string? Name { get; }

    public string Title => Name is null ? "standard output" : UserText.Brief(Name);

    public void Add(ReadOnlySpan<byte> bytes)
    {
        isTooLarge |= whole is not null && whole.WrittenCount + bytes.Length > MostWholeBytes;
        whole?.Write(isTooLarge ? [] : bytes);
        decoder.Add(bytes);
    }

    public void End()
    {
        decoder.End();
        Search(length + 1);
    }

    /// <exception cref="CallFailedException">The program did not write the file.</exception>
    public void Load(string folder, CancellationToken cancellation)
    {
        FileInfo file = new(Path.Combine(folder, Name!));
        if (!file.Exists)
        {
            string[] present =
                [.. Directory.EnumerateFileSystemEntries(folder).Take(100).Select(Path.GetFileName).OfType<string>().Order()];
            throw new CallFailedException($"the program wrote no file {UserText.Quote(Name!)}. Its folder holds "
                + (present.Length == 0 ? "nothing" : UserText.List(present.Select(UserText.Quote))));
        }

        // A pipe or a device has no length, and is not opened: reading it might never end.
        long left = ((FileInfo?)file.ResolveLinkTarget(returnFinalTarget: true) ?? file).Length;
        using FileStream? stream = left == 0 ? null : new(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
        while (left > 0 && stream!.Read(buffer) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            Add(buffer.AsSpan(0, count));
            left -= count;
        }

        ArrayPool<byte>.Shared.Return(buffer);
        End();
    }

    /// <exception cref="FormatException">The file is too large.</exception>
    public string Whole() => isTooLarge
        ? throw new FormatException("it is over 32 MB, the limit for JSON and tables. \"after\" and \"pattern\" read any size")
        : TextDecoder.Decode(whole!.WrittenSpan);

    /// <summary>A search's last match, the text round it, and the number of that text's first line.</summary>
    /// <exception cref="FormatException">The search took too long.</exception>
    public (Match Match, string Text, long Line)? LastMatch(Regex search)
    {
        Progress found = searches[search];
        try
        {
            return found.GaveUp ? throw new RegexMatchTimeoutException()
                : found.Text is { } text ? (search.Match(text, found.Index), text, found.Line)
                : null;
        }
        catch (RegexMatchTimeoutException)
        {
            throw new FormatException("the pattern takes too long to match. Give a simpler one");
        }
    }

    /// <summary>The last lines, safe to print.</summary>
    public string? Tail()
    {
        LogTail tail = new();
        tail.Append(Encoding.UTF8.GetBytes(window, 0, length));
        return tail.Read();
    }

    public void Dispose() => ArrayPool<char>.Shared.Return(window);

    private void Take(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            int count = Math.Min(text.Length, WindowLength - length);
            text[..count].CopyTo(window.AsSpan(length));
            text = text[count..];
            if ((length += count) == WindowLength)
            {
                // A little of what has been searched stays, so that ^ and \b do not take the cut for a beginning.
                const int Cut = WindowLength - Overlap - 128;
                Search(WindowLength - Overlap, Cut);
                firstLine += window.AsSpan(0, Cut).Count('\n');
                window.AsSpan(Cut..length).CopyTo(window);
                length -= Cut;
            }
        }
    }

    /// <summary>Notes the last match that starts before a place. Later ones are left to the next window.</summary>
    private void Search(int before, int cut = 0)
    {
        string? text = null;
        foreach ((Regex search, Progress progress) in searches.Where(each => !each.Value.GaveUp))
        {
            (int last, int next) = (-1, before);
            long began = Environment.TickCount64;
            try
            {
                foreach (ValueMatch match in search.EnumerateMatches(window.AsSpan(0, length), progress.Next))
                {
                    progress.GaveUp = Environment.TickCount64 - began > SearchLimit.TotalMilliseconds;
                    if (match.Index >= before || progress.GaveUp)
                    {
                        break;
                    }

                    (last, next) = (match.Index, Math.Max(before, match.Index + match.Length));
                }
            }
            catch (RegexMatchTimeoutException)
            {
                progress.GaveUp = true;
            }

            progress.Next = next - cut;
            if (last >= 0)
            {
                (progress.Text, progress.Index, progress.Line) = (text ??= new(window, 0, length), last, firstLine);
            }
        }
    }

    private sealed class Progress
    {
        public int Next { get; set; }

        public string? Text { get; set; }

        public int Index { get; set; }

        public long Line { get; set; }

        public bool GaveUp { get; set; }
    }
}
