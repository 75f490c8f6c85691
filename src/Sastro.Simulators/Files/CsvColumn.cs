using System.Text;
using System.Text.RegularExpressions;
using Sastro.Modeling.Data;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Files;

/// <summary>Reads one column of a table that a program wrote, by the rules for data sets.</summary>
internal sealed partial record CsvColumn(string Name, char? Separator, char? DecimalMark, int? HeaderLine)
{
    public static IReadOnlyList<string> Keys { get; } = ["separator", "decimal", "headerLine"];

    public static CsvColumn Of(Node entry) => new(
        entry.Find("column")!.AsName(),
        entry.Find("separator") is not { } separator ? null
            : separator.AsString() is [char only] && CsvText.CanSeparate(only) ? only
            : throw separator.Expected("""one character, such as ",", ";", or " " for any run of blanks"""),
        entry.Find("decimal") is not { } mark ? null
            : mark.AsString() is "." or "," ? mark.Text[0]
            : throw mark.Expected("\".\" or \",\""),
        (int?)entry.Find("headerLine")?.AsWhole(1, 1_000_000));

    /// <exception cref="FormatException">The column is missing, or a cell of it is no number.</exception>
    public double[] Read(OutputFile file)
    {
        try
        {
            (CsvText table, CsvLayout layout) = Choose(file.Whole(), file);
            double[] values = layout.Names.Count(name => name == Name) switch
            {
                0 => throw new FormatException(Suggestions.Unknown("column", Name, layout.Names).TrimEnd('.')),
                1 => CsvNumbers.ReadColumn(table, layout, Array.IndexOf(layout.Names, Name), DecimalMark),
                _ => throw new FormatException($"two columns are named {UserText.Quote(Name)}"),
            };
            return Array.FindIndex(values, double.IsNaN) is >= 0 and int gap
                ? throw new FormatException($"row {UserText.Count(gap + 1)} has no number in the column {UserText.Quote(Name)}")
                : values;
        }
        catch (BadInputException refusal)
        {
            throw new FormatException(refusal.Message.TrimEnd('.'));
        }
    }

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex Blanks();

    /// <summary>Many programs line their columns up with blanks, which is tried where no separator gives the column.</summary>
    private (CsvText Table, CsvLayout Layout) Choose(string text, OutputFile file) =>
        Separator == ' ' ? Aligned(text, file)
        : Separator is not null ? Open(text, file, Separator)
        : IfItHasTheColumn(() => Open(text, file, null)) ?? IfItHasTheColumn(() => Aligned(text, file)) ?? Open(text, file, null);

    private (CsvText, CsvLayout)? IfItHasTheColumn(Func<(CsvText Table, CsvLayout Layout)> open)
    {
        try
        {
            return open() is var reading && reading.Layout.Names.Contains(Name) ? reading : null;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private (CsvText Table, CsvLayout Layout) Aligned(string text, OutputFile file) => Open(
        string.Join('\n', text.ReplaceLineEndings("\n").Split('\n')
            .Select(line => Blanks().Replace(line.TrimStart('#').Trim(), "\t"))), file, '\t');

    private (CsvText Table, CsvLayout Layout) Open(string text, OutputFile file, char? separator)
    {
        CsvText table = new(Encoding.UTF8.GetBytes(text), file.Title);
        return (table, CsvLayout.Of(table, separator, HeaderLine));
    }
}
