using nietras.SeparatedValues;
using Sastro.Text;

namespace Sastro.Modeling.Data;

/// <summary>Reads the columns in use of every row. Whatever is not plainly a number is an error that names its place.</summary>
internal sealed class CsvNumbers
{
    private const string DashAdvice = "a dash may be a zero, as in accounts, or a missing value. "
        + "Add \"dash\": \"zero\" or \"dash\": \"missing\" beside \"file\".";

    private const string UnitsAdvice = "Remove it, or add \"unitsRow\": true beside \"file\" to pass over it.";

    private static readonly string[] TotalLabels =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"];
    private readonly CsvText file;
    private readonly CsvLayout layout;
    private readonly int[] columns;
    private readonly bool skipsMissing;
    private readonly (char Mark, int? Line) decimals;
    private readonly int named;
    private readonly double[] values;
    private readonly DashReading? dash;
    private readonly int? unitsLine;
    private readonly bool assumesPoint;
    private readonly List<string> warnings = [];
    private bool warnedOfDash;
    private int rows;
    private int skipped;
    private int lastLine;
    private bool lastSaysTotal;

    private CsvNumbers(CsvText file, CsvLayout layout, int[] columns, bool skipsMissing, char? decimalMark, DashReading? dash)
    {
        (this.file, this.layout, this.columns, this.skipsMissing) = (file, layout, columns, skipsMissing);
        decimals = decimalMark is { } given ? (given, null) : DecimalMark.Of(file, layout, columns);
        assumesPoint = decimalMark is null && decimals is ('.', null);
        (this.dash, unitsLine) = (dash, columns.Length > 0 ? layout.UnitsRow?.Line : null);
        named = Array.FindLastIndex(layout.Names, name => name.Length > 0) + 1;

        // Pages that no row reaches are never touched, and so take no memory.
        values = GC.AllocateUninitializedArray<double>(file.MostCells(columns.Length));
    }

    /// <summary>Each row is a place in a list, so a guess at what a row is would shift or drop an observation.</summary>
    private bool KeepsPlaces { get; init; }

    /// <summary>The rows, in the file's order.</summary>
    /// <exception cref="BadInputException">A row or a cell is refused.</exception>
    public static DataTable Read(
        CsvText file, CsvLayout layout, int[] columns, bool skipsMissing, char? decimalMark, DashReading? dash = null)
    {
        CsvNumbers reader = new(file, layout, columns, skipsMissing, decimalMark, dash);
        file.Visit(layout.Separator, layout.Header.LastLine, reader.Add);
        return reader.rows == 0
            ? throw file.Error($"all {UserText.Count(reader.skipped)} rows have a missing value, so none is left."
                + (reader.warnedOfDash ? $" But {DashAdvice}" : ""))
            : new(reader.values, reader.rows, columns.Length) { SkippedRows = reader.skipped, Warnings = reader.Conclude() };
    }

    /// <summary>One column, with NaN for each missing cell, so that the others keep their places.</summary>
    /// <exception cref="BadInputException">A row or a cell is refused.</exception>
    public static double[] ReadColumn(
        CsvText file, CsvLayout layout, int column, char? decimalMark, DashReading? dash = null, List<string>? warnings = null)
    {
        CsvNumbers reader = new(file, layout, [column], skipsMissing: true, decimalMark, dash) { KeepsPlaces = true };
        List<double> cells = [];
        bool isAlone = layout.Names.Count(name => name.Length > 0) == 1;
        int next = layout.Header.LastLine + 1;
        file.Visit(layout.Separator, layout.Header.LastLine, (record, line) =>
        {
            // Where there is one column, an empty cell is an empty line, which is no record.
            cells.AddRange(Enumerable.Repeat(double.NaN, isAlone ? line - next : 0));
            next = line + 1 + CsvText.LineBreaks(record.Span);
            int before = reader.rows;
            reader.Add(record, line);
            cells.Add(reader.rows > before ? reader.values[before] : double.NaN);
            return true;
        });
        string[] found = reader.Conclude();
        warnings?.AddRange(found);
        return [.. cells];
    }

    private bool Add(SepReader.Row record, int line)
    {
        file.CheckQuotes(record, line, layout.Separator);
        if (line == unitsLine)
        {
            SkipUnits(record, line);
            return true;
        }

        CheckWidth(record, line);
        Span<double> row = values.AsSpan(rows * columns.Length, columns.Length);
        bool isComplete = true;
        for (int i = 0; i < columns.Length; i++)
        {
            ReadOnlySpan<char> text = Cells.Bare(record[columns[i]].Span);
            if (!Cells.TryRead(text, decimals.Mark, out row[i]))
            {
                row[i] = 0;
                isComplete &= IsZero(text, line, columns[i]);
            }
        }

        if (!isComplete)
        {
            skipped++;
            return true;
        }

        (rows, lastLine, lastSaysTotal) = (rows + 1, line, SaysTotal(Cells.Bare(record[0].Span)));
        return true;
    }

    /// <summary>Whether a cell that is no number stands for zero. If not, it is missing, or it is refused.</summary>
    private bool IsZero(ReadOnlySpan<char> text, int line, int column)
    {
        if (Cells.IsDash(text) && dash is null)
        {
            // Run files that skip such rows have been released, and stored, so there this is only a warning.
            if (!skipsMissing || KeepsPlaces)
            {
                bool mayBeUnits = layout.Rows[0] is { Numbers: 0 } first && first.Line == line;
                string units = mayBeUnits ? $" Or is this a row of units? {UnitsAdvice}" : "";
                throw file.Error(line, $"{PlaceOf(column)}: {DashAdvice}{units}");
            }

            if (!warnedOfDash)
            {
                warnings.Add(file.Error(line, $"{PlaceOf(column)}: rows with a dash are left out, but {DashAdvice}").Message);
                warnedOfDash = true;
            }
        }

        return (Cells.IsDash(text) && dash == DashReading.Zero)
            || (skipsMissing && Cells.IsMissing(text) ? false : throw Refuse(text.ToString(), line, column));
    }

    private void SkipUnits(SepReader.Row record, int line)
    {
        BadInputException units = file.Error(
            line, $"this row looks like units, or a second header: {UserText.Quote(record.Span.ToString())}. {UnitsAdvice}");
        bool isMissing = columns.All(column => Cells.IsMissing(layout.Rows[0].Texts.ElementAtOrDefault(column)));
        warnings.Add(skipsMissing && isMissing && !KeepsPlaces ? units.Message : throw units);
    }

    private string[] Conclude() =>
    [
        .. warnings,
        .. assumesPoint ? DecimalMark.Doubts(file, layout, columns) : [],
        .. CheckTotals() is { } totals ? [totals] : Array.Empty<string>(),
    ];

    private string PlaceOf(int column) =>
        $"row {UserText.Number(rows + skipped + 1)}, column {UserText.Quote(layout.Names[column])}";

    private static bool SaysTotal(ReadOnlySpan<char> label)
    {
        foreach (string known in TotalLabels)
        {
            if (label.TrimEnd(':').Equals(known, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private void CheckWidth(SepReader.Row record, int line)
    {
        bool fits = record.ColCount >= named && record.ColCount <= Math.Max(layout.Width, layout.Names.Length);
        for (int column = layout.Names.Length; fits && column < record.ColCount; column++)
        {
            fits = Cells.Bare(record[column].Span).IsEmpty;
        }

        if (!fits)
        {
            string advice = record.ColCount < named
                ? "Complete the row, or remove it if it is a note."
                : "A cell that holds the separator, such as a number with a decimal comma, needs quotes.";
            throw file.Error(line, $"this row has {UserText.Count(record.ColCount)} cell(s), but the header on line "
                + $"{UserText.Number(layout.Header.Line)} has {UserText.Count(layout.Names.Length)}: "
                + $"{UserText.Quote(record.Span.ToString())}. {advice}");
        }
    }

    private BadInputException Refuse(string text, int line, int column)
    {
        string source = decimals.Line is { } shown ? $", as line {UserText.Number(shown)} shows" : "";
        return file.Error(line, $"{PlaceOf(column)}: " + text switch
        {
            _ when Cells.IsMissing(text) => $"the value is missing{(text.Length > 0 ? $" ({UserText.Quote(text)})" : "")}. "
                + "Fill it in, or add \"missing\": \"skip\" to \"data\" to leave such rows out.",
            _ when Cells.IsNumber(text) =>
                $"{UserText.Quote(text)} does not fit the decimal mark, which is \"{decimals.Mark}\"{source}. "
                + "Use one mark throughout.",
            ['(', .., ')'] or [.., '-'] when Cells.IsNumber(text.AsSpan().Trim("()-")) =>
                $"{UserText.Quote(text)} may be a negative number, as accounts write it. Save it with a minus in front.",
            _ => $"{UserText.Quote(text)} is not a finite number. A column in use may hold only numbers, without units or signs "
                + "such as % and $.",
        });
    }

    /// <summary>A spreadsheet's row of totals would pass for one enormous observation.</summary>
    private string? CheckTotals()
    {
        const int RowsThatRuleOutChance = 6;
        bool addsUp = false;
        for (int i = 0; i < columns.Length && rows > 2; i++)
        {
            double sum = 0;
            for (int row = 0; row < rows - 1; row++)
            {
                sum += values[(row * columns.Length) + i];
            }

            // A column of zeros and ones adds up by chance.
            addsUp |= Math.Abs(values[((rows - 1) * columns.Length) + i] - sum) < 1e-6 * Math.Abs(sum) && Math.Abs(sum) != 1;
        }

        return (lastSaysTotal, addsUp) switch
        {
            (true, true) => throw file.Error(lastLine, "this row holds the totals of the rows above it. Remove it."),
            _ when lastSaysTotal || (addsUp && rows >= RowsThatRuleOutChance) =>
                file.Error(lastLine, "the last row looks like totals, but is used as data. If it is, remove it.").Message,
            _ => null,
        };
    }
}
