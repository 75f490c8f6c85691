using System.Buffers;
using System.Globalization;
using Sastro.Text;

namespace Sastro.Modeling.Data;

/// <summary>Reads the text of one cell.</summary>
internal static class Cells
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
    private const int LongestGrouped = 64;
    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };
    private static readonly SearchValues<char> GroupMarks = SearchValues.Create(".,' \u00A0\u202F\u2009\u2019");

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingMarks =
        ((string[])["", "NA", "N/A", "#N/A", "<NA>", "NaN", "null", "None", @"\N", "?", "."])
            .ToHashSet(StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>The cell without the blanks and quotes around it. Quotes inside it stay doubled.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        return IsQuoted(cell) ? cell[1..^1].Trim() : cell;
    }

    public static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    public static string Text(ReadOnlySpan<char> cell) =>
        IsQuoted(cell.Trim()) ? Bare(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : Bare(cell).ToString();

    public static bool IsMissing(ReadOnlySpan<char> text) => MissingMarks.Contains(text) || IsDash(text);

    public static bool IsDash(ReadOnlySpan<char> text) =>
        text.Length is 1 or 2 && Dashes.IsMinus(text[0]) && Dashes.IsMinus(text[^1]);

    public static bool IsNumber(ReadOnlySpan<char> text) => TryRead(text, '.', out _) || TryRead(text, ',', out _);

    /// <summary>The decimal mark that alone makes this a number; null if both do, or neither.</summary>
    public static char? MarkOf(ReadOnlySpan<char> text) =>
        !text.ContainsAny('.', ',') ? null
        : (TryRead(text, '.', out _), TryRead(text, ',', out _)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };

    /// <summary>Whether the number depends on the decimal mark, as 1.234 and 1,234 do.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> text) =>
        text.ContainsAny('.', ',') && TryRead(text, '.', out _) && TryRead(text, ',', out _);

    /// <summary>Reads a finite number with the given decimal mark. Thousands may be grouped, but only in threes.</summary>
    public static bool TryRead(ReadOnlySpan<char> text, char mark, out double value) =>
        TryReadPlain(text, mark, out value) || (text.Length <= LongestGrouped && TryReadGrouped(text, mark, out value));

    private static bool TryReadPlain(ReadOnlySpan<char> text, char mark, out double value) =>
        double.TryParse(text, Plain, mark == ',' ? Comma : NumberFormatInfo.InvariantInfo, out value) && double.IsFinite(value);

    private static bool TryReadGrouped(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        Span<char> plain = stackalloc char[LongestGrouped];
        int length = 0;
        text = Dashes.AnyTypeset(text) ? Dashes.ToPlain(text.ToString()) : text;
        if (text is ['-' or '+', ..])
        {
            plain[length++] = text[0];
            text = text[1..];
        }

        int lead = text.IndexOfAnyExceptInRange('0', '9');
        if (lead is >= 1 and <= 3 && text[0] != '0' && text[lead] is var group && group != mark && GroupMarks.Contains(group))
        {
            text[..lead].CopyTo(plain[length..]);
            length += lead;
            for (text = text[lead..]; text is [_, _, _, _, ..] && text[0] == group; text = text[4..], length += 3)
            {
                if (text[1..4].ContainsAnyExceptInRange('0', '9'))
                {
                    return false;
                }

                text[1..4].CopyTo(plain[length..]);
            }

            if (!text.IsEmpty && text[0] != mark)
            {
                return false;
            }
        }

        text.CopyTo(plain[length..]);
        return TryReadPlain(plain[..(length + text.Length)], mark, out value);
    }
}
