using System.Text;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using Sastro.Text;

namespace Sastro.Modeling.Data;

/// <summary>Looks at a record, and returns false to stop. Its cells are as written, quotes and all.</summary>
internal delegate bool RecordVisitor(SepReader.Row record, int line);

/// <summary>A CSV file as records of text. It is decoded as it is read, so that a large one is never held as a string.</summary>
internal sealed partial class CsvText
{
    private const byte EndOfFileMark = 0x1A;
    private readonly byte[] bytes;
    private readonly string name;
    private readonly Encoding encoding;
    private readonly int length;

    /// <param name="bytes">The file.</param>
    /// <param name="name">What messages call it.</param>
    public CsvText(byte[] bytes, string name)
    {
        (this.bytes, this.name) = (bytes, name);
        encoding = TextDecoder.EncodingOf(bytes);
        length = bytes is [.., (byte)'\n', EndOfFileMark] ? bytes.Length - 1 : bytes.Length;
        using StreamReader reader = Open();
        char[] start = new char[4096];
        string opening = new(start, 0, reader.ReadBlock(start));
        if (opening.StartsWith("PK\u0003\u0004", StringComparison.Ordinal) || opening.Contains('\0', StringComparison.Ordinal))
        {
            throw Error("this is not a text file. Save a workbook as CSV, and unpack an archive.");
        }

        DeclaredSeparator = SeparatorLine().Match(opening) is { Success: true } line ? line.Groups[1].Value[0] : null;
    }

    /// <summary>What a first line such as <c>sep=;</c> says.</summary>
    public char? DeclaredSeparator { get; }

    /// <summary>No more numbers than this fit in so many columns, since each takes a character and a separator.</summary>
    public int MostCells(int columns)
    {
        ReadOnlySpan<byte> text = bytes;
        long lines = 1L + text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8);
        return (int)Math.Min(lines * columns, (length / 2) + 1 + columns);
    }

    public static int LineBreaks(ReadOnlySpan<char> text) =>
        text.ContainsAny('\n', '\r') ? text.Count('\n') + text.Count('\r') - text.Count("\r\n") : 0;

    public static bool CanSeparate(char character) =>
        character is '\t' or (>= ' ' and <= '~' and not ('"' or '.' or '-' or '+')) && !char.IsAsciiLetterOrDigit(character);

    public BadInputException Error(string message) => new($"{UserText.Brief(name)}: {message}");

    public BadInputException Error(int line, string message) => new($"{UserText.Brief(name)}:{UserText.Number(line)}: {message}");

    /// <summary>Visits the records below a line, but for blank ones and Markdown fences.</summary>
    public void Visit(char separator, int belowLine, RecordVisitor visit)
    {
        using StreamReader text = Open();
        int skipped = 0;
        for (int lines = Math.Max(belowLine, DeclaredSeparator is null ? 0 : 1); skipped < lines; skipped++)
        {
            text.ReadLine();
        }

        int next = skipped + 1;
        try
        {
            using SepReader reader = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }
                .From(text);
            foreach (SepReader.Row record in reader)
            {
                // Sep's own number for the first record's line is one too high.
                if (!IsBlank(record) && !visit(record, next))
                {
                    return;
                }

                next += 1 + LineBreaks(record.Span);
            }
        }
        catch (NotSupportedException)
        {
            throw Error(next, "this row is millions of characters long. Look for a quote (\") that is never closed.");
        }
    }

    /// <summary>A stray quote, as in <c>5" pipe</c>, would swallow the cells and rows up to the next one.</summary>
    public void CheckQuotes(SepReader.Row record, int line, char separator)
    {
        for (int column = 0; column < record.ColCount && record.Span.Contains('"'); column++)
        {
            ReadOnlySpan<char> cell = record[column].Span.Trim(' ');
            bool isSound = Cells.IsQuoted(cell) && cell[1..^1].Count('"') == 2 * cell[1..^1].Count("\"\"");
            if (!isSound && cell.ContainsAny('\n', '\r', separator))
            {
                throw Error(line, $"the cell {UserText.Quote(cell.ToString())} has a quote that is not closed within it. "
                    + "Put the whole cell in quotes, and double each quote inside it.");
            }
        }
    }

    private static bool IsBlank(SepReader.Row record)
    {
        if (record.ColCount == 1 && record.Span is ['`' or '~', ..] && Fence().IsMatch(record.Span))
        {
            return true;
        }

        // In a file of one column, a pair of quotes is how a missing cell is told from a blank line.
        for (int column = 0; column < record.ColCount; column++)
        {
            if (!(record.ColCount == 1 ? record[column].Span.Trim() : Cells.Bare(record[column].Span)).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    [GeneratedRegex("""^"?sep=([^\r\n])"?[,;\t ]*[\r\n]""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SeparatorLine();

    /// <summary>A table that was copied from Markdown may have these lines round it.</summary>
    [GeneratedRegex(@"^(?:```+|~~~+)\w*\s*$", RegexOptions.CultureInvariant)]
    private static partial Regex Fence();

    private StreamReader Open() =>
        new(new MemoryStream(bytes, 0, length, writable: false), encoding, detectEncodingFromByteOrderMarks: false, 1 << 14);
}
