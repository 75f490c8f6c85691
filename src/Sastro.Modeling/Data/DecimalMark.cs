using Sastro.Text;

namespace Sastro.Modeling.Data;

/// <summary>Finds out whether a file writes one and a half as 1.5 or as 1,5.</summary>
internal static class DecimalMark
{
    /// <summary>The mark, and the line of the cell that shows it, if one does.</summary>
    /// <exception cref="BadInputException">A number in use depends on the mark, and nothing in the file tells it.</exception>
    public static (char Mark, int? Line) Of(CsvText file, CsvLayout layout, int[] columns)
    {
        // Whoever separates cells by commas, or has nothing to separate, writes 1.234 for a little over one.
        bool pointIsUsual = layout.Separator == ',' || layout.Width == 1;
        (char Mark, int? Line)? shown = null;
        (string Text, int Line, int Column)? doubt = null;
        file.Visit(layout.Separator, layout.Header.LastLine, (record, line) =>
        {
            foreach (int column in columns)
            {
                ReadOnlySpan<char> text = column < record.ColCount ? Cells.Bare(record[column].Span) : [];
                if (Cells.MarkOf(text) is { } mark)
                {
                    shown = (mark, line);
                    return false;
                }

                if (doubt is null && !(pointIsUsual && text.Contains('.')) && Cells.IsAmbiguous(text))
                {
                    doubt = (text.ToString(), line, column);
                }
            }

            return true;
        });
        if (shown is not null || doubt is not { } cell)
        {
            return shown ?? ('.', null);
        }

        return MarksOfOtherColumns(layout) is [char only] ? (only, null) : throw file.Error(
            cell.Line,
            $"{UserText.Quote(cell.Text)} in the column {UserText.Quote(layout.Names[cell.Column])} is ambiguous: "
            + "its mark may set off decimals or thousands. Add \"decimal\": \".\" or \"decimal\": \",\" beside \"file\".");
    }

    /// <summary>
    /// For a file that is read with a decimal point only because that is usual: a warning for each column such as 987, 1.234,
    /// in which only the numbers that would be thousands have a dot.
    /// </summary>
    public static IEnumerable<string> Doubts(CsvText file, CsvLayout layout, int[] columns)
    {
        if (MarksOfOtherColumns(layout) is ['.'])
        {
            return [];
        }

        var seen = new (string? Dotted, int Line, string? Small, bool HasLarge)[columns.Length];
        file.Visit(layout.Separator, layout.Header.LastLine, (record, line) =>
        {
            for (int i = 0; i < columns.Length; i++)
            {
                ReadOnlySpan<char> text = columns[i] < record.ColCount ? Cells.Bare(record[columns[i]].Span) : [];
                if (seen[i].HasLarge || !Cells.TryRead(text, '.', out double value))
                {
                    continue;
                }

                if (!text.Contains('.'))
                {
                    seen[i].HasLarge = Math.Abs(value) >= 1000;
                    seen[i].Small ??= value == 0 ? null : text.ToString();
                }
                else if (seen[i].Dotted is null)
                {
                    (seen[i].Dotted, seen[i].Line) = (text.ToString(), line);
                }
            }

            return !Array.TrueForAll(seen, column => column.HasLarge);
        });
        return
            from each in seen.Zip(columns)
            where each.First is { Dotted: not null, Small: not null, HasLarge: false }
            select file.Error(
                each.First.Line,
                $"{UserText.Quote(each.First.Dotted!)} in the column {UserText.Quote(layout.Names[each.Second])} is read with a "
                + $"decimal point, but beside {UserText.Quote(each.First.Small!)} its dot may set off thousands. If so, add "
                + "\"decimal\": \",\" beside \"file\"; if not, \"decimal\": \".\".").Message;
    }

    private static char[] MarksOfOtherColumns(CsvLayout layout) =>
    [
        .. Enumerable.Range(0, layout.Width).Where(layout.LooksNumeric)
            .SelectMany(column => layout.Rows.Select(row => Cells.MarkOf(row.Texts.ElementAtOrDefault(column))))
            .OfType<char>().Distinct(),
    ];
}
