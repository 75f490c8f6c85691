using Sastro.Text;

namespace Sastro.Modeling.Data;

/// <summary>A record near the top of a file.</summary>
internal sealed record SampledRecord(int Line, int LastLine, string[] Texts)
{
    public int Filled { get; } = Texts.Count(text => text.Length > 0);

    public int Numbers { get; } = Texts.Count(text => Cells.IsNumber(text));

    /// <summary>It holds names, and nothing that a row of data would.</summary>
    public bool IsWords => Numbers == 0 && !Texts.All(text => Cells.IsMissing(text));
}

/// <summary>How a CSV file is laid out, as its first records show.</summary>
/// <param name="Separator">What separates cells.</param>
/// <param name="Header">The record that names the columns.</param>
/// <param name="Rows">The first records below it.</param>
/// <param name="Width">The cells that a row has, blank ones at its end included.</param>
internal sealed record CsvLayout(char Separator, SampledRecord Header, SampledRecord[] Rows, int Width)
{
    private const int SampledRecords = 200;
    private const int SampledCells = 200_000;

    // Commas come last, since they also turn up in numbers and in text.
    private const string Separators = "\t;|,";

    /// <summary>A name for each column, empty where the header has none.</summary>
    public string[] Names { get; } = [.. Header.Texts.Select(NameOf)];

    /// <summary>The line just above the header, if it holds words too. The header may then be a row of units.</summary>
    public int? WordsAbove { get; private init; }

    /// <summary>The first row, if it has no number, and has text above a column of numbers.</summary>
    public SampledRecord? UnitsRow => Rows is [{ IsWords: true } first, _, ..] && Enumerable.Range(0, first.Texts.Length).Any(
        column => !Cells.IsMissing(first.Texts[column]) && LooksNumeric(column)) ? first : null;

    private double Agreement => (Rows.Count(row => row.Texts.Length == Width) + 1.0) / (Rows.Length + 1);

    /// <exception cref="BadInputException">The file has no header or no rows.</exception>
    public static CsvLayout Of(CsvText file, char? separator, int? headerLine)
    {
        if ((separator ??= file.DeclaredSeparator) is { } given && !CsvText.CanSeparate(given))
        {
            throw file.Error(1, $"{UserText.Quote($"{given}")} cannot separate cells. Use a comma, a semicolon or a tab.");
        }

        CsvLayout? layout = separator is { } known ? With(file, known, headerLine) : Detect(file, headerLine);
        return layout switch
        {
            null => throw file.Error($"the file is empty{(headerLine is null ? "" : " from \"headerLine\" on")}. "
                + "Give a line that names the columns, and then the rows."),
            { Rows: [] } => throw file.Error(layout.Header.Line, "there are no rows below this header."),
            _ => layout,
        };
    }

    /// <summary>As <see cref="Of"/>, for a file whose header has a row of units below it. That row joins the header.</summary>
    /// <exception cref="BadInputException">That row holds data, or none follows it.</exception>
    public static CsvLayout WithUnits(CsvText file, char? separator, int? headerLine)
    {
        CsvLayout layout = Of(file, separator, headerLine);
        layout = layout is { WordsAbove: { } above, Rows: [{ Numbers: > 0 }, ..] } ? Of(file, layout.Separator, above) : layout;
        SampledRecord units = layout.Rows[0];
        return units.Texts.Any(text => text != "1" && Cells.IsNumber(text))
            ? throw file.Error(units.Line, "this row holds numbers, not units, and would be lost. Remove \"unitsRow\".")
            : layout.Rows.Length == 1 ? throw file.Error(units.Line, "there are no rows below these units.")
            : layout with { Header = layout.Header with { LastLine = units.LastLine }, Rows = layout.Rows[1..] };
    }

    /// <summary>Whether most of what a column holds near the top of the file is numbers.</summary>
    public bool LooksNumeric(int column)
    {
        string[] present =
            [.. Rows.Select(row => row.Texts.ElementAtOrDefault(column) ?? "").Where(text => !Cells.IsMissing(text))];
        return 2 * present.Count(text => Cells.IsNumber(text)) >= present.Length;
    }

    /// <summary>NumPy starts its header with "# ", and spreadsheets put line breaks and hard spaces in theirs.</summary>
    private static string NameOf(string text, int column) =>
        (column == 0 && text is ['#', ' ', .. string rest] ? rest.Trim() : text).ReplaceLineEndings(" ").Replace('\u00A0', ' ');

    private static CsvLayout? Detect(CsvText file, int? headerLine)
    {
        CsvLayout[] readings = [.. Separators.Select(separator => With(file, separator, headerLine)).OfType<CsvLayout>()];
        return readings
            .Where(reading => reading.Width > 1 && !CutsDecimals(reading, readings[0]))
            .OrderByDescending(reading => reading.Agreement)
            .ThenBy(reading => reading.Header.Line)
            .FirstOrDefault() ?? readings.FirstOrDefault();
    }

    /// <summary>One column of numbers such as 1,5 looks like two columns below a header that has no comma.</summary>
    private static bool CutsDecimals(CsvLayout reading, CsvLayout uncut) =>
        reading.Separator == ',' && uncut.Header.IsWords && !uncut.Names[0].Contains(',', StringComparison.Ordinal)
        && uncut.Width == 1 && uncut.LooksNumeric(0) && !(reading.Header.IsWords && reading.Header.Texts.Length > 1);

    private static CsvLayout? With(CsvText file, char separator, int? headerLine)
    {
        List<SampledRecord> records = [];
        int cells = 0;
        file.Visit(separator, (headerLine ?? 1) - 1, (record, line) =>
        {
            string[] texts = new string[Math.Min(record.ColCount, SampledCells)];
            for (int column = 0; column < texts.Length; column++)
            {
                texts[column] = Cells.Text(record[column].Span);
            }

            records.Add(new(line, line + CsvText.LineBreaks(record.Span), texts));
            return records.Count < SampledRecords && ((cells += texts.Length) < SampledCells || records.Count < 2);
        });
        if (records.Count == 0)
        {
            return null;
        }

        // Titles and notes come first, so the later records show what a row looks like.
        SampledRecord[] later = [.. records.Skip(records.Count / 2)];
        int width = later.CountBy(record => record.Texts.Length).MaxBy(count => (count.Value, count.Key)).Key;
        int header = headerLine is null ? FindHeader(records, width, Math.Min(2, later.Max(record => record.Filled))) : 0;
        SampledRecord[] rows = [.. records.Skip(header + 1)];

        // Rows that all end with a separator may be wider than the header, and the header may end with one too.
        int named = Array.FindLastIndex(records[header].Texts, text => text.Length > 0) + 1;
        bool followsWords = header > 0 && records[header - 1] is { IsWords: true } above
            && above.LastLine + 1 == records[header].Line && above.Texts.Length == records[header].Texts.Length;
        return new(separator, records[header], rows, width >= named ? width : records[header].Texts.Length)
        {
            WordsAbove = followsWords ? records[header - 1].Line : null,
        };
    }

    private static int FindHeader(List<SampledRecord> records, int width, int leastNames)
    {
        int best = 0;
        for (int i = 1; i < records.Count; i++)
        {
            (SampledRecord candidate, SampledRecord next) = (records[best], records[i]);

            // A table with row labels leaves its first name blank.
            bool isTitle = candidate.Filled < leastNames && candidate.Texts[0].Length > 0;
            if (candidate.IsWords && !isTitle && !next.IsWords && next.Texts.Length == width)
            {
                break;
            }

            bool isNote = candidate.Numbers > 0 || candidate.Texts[0].StartsWith('#') || leastNames == 1
                || (i == best + 1 && next.Line > candidate.LastLine + 1);
            bool namesMore = next.IsWords && (next.Filled > candidate.Filled || (isNote && next.Filled >= leastNames));
            best = namesMore || (isTitle && next.Filled >= leastNames) ? i : best;
        }

        return best;
    }
}
