using Sastro.Core;
using Sastro.Modeling.Data;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>A CSV file that a run file names, opened as the keys beside its name say.</summary>
internal sealed class CsvSource
{
    public CsvSource(Node data, DataFile file)
    {
        FileName = data.Find("file")!.Text;
        DecimalMark = data.Find("decimal") is { } mark
            ? mark.AsString() is "." or "," ? mark.Text[0] : throw mark.Expected("\".\" or \",\"")
            : null;
        char? separator = data.Find("separator") is { } given
            ? given.AsString() is [char only] && CsvText.CanSeparate(only)
                ? only
                : throw given.Expected("""one character, such as ",", ";" or "\t" for a tab""")
            : null;
        var headerLine = (int?)data.Find("headerLine")?.AsWhole(1, 1_000_000);
        Text = new(file.Bytes, FileName);
        Dash = data.Find("dash")?.AsChoice<DashReading>("reading");
        Layout = data.Find("unitsRow")?.AsBoolean() ?? false
            ? CsvLayout.WithUnits(Text, separator, headerLine)
            : CsvLayout.Of(Text, separator, headerLine);
        if (headerLine is null && Layout.Header.Numbers == Layout.Header.Filled)
        {
            throw Text.Error(Layout.Header.Line, "the table starts with numbers, not with the columns' names. Add a header, "
                + $"or if these are the names, add \"headerLine\": {UserText.Number(Layout.Header.Line)} beside \"file\".");
        }
    }

    public string FileName { get; }

    public char? DecimalMark { get; }

    public DashReading? Dash { get; }

    public CsvText Text { get; }

    public CsvLayout Layout { get; }

    public IEnumerable<string> Names => Layout.Names.Where(name => name.Length > 0).Distinct();

    public string ColumnName(Node name) => Layout.Names.Contains(name.AsName()) ? name.Text : throw name.Error(
        $"{Suggestions.Unknown("column", name.Text, Names)} {HeaderNote}");

    /// <summary>Where the names came from, for whoever misses one.</summary>
    public string HeaderNote => $"The columns' names were read from line {UserText.Number(Layout.Header.Line)} of "
        + $"{UserText.Brief(FileName)}{(Layout.Width > 1 ? $", split at {ShownSeparator}" : "")}; "
        + "\"headerLine\" and \"separator\" beside \"file\" change that."
        + (Layout.WordsAbove is null ? "" : " If that line holds units, add \"unitsRow\": true there.");

    private string ShownSeparator => Layout.Separator == '\t' ? "tabs" : $"\"{Layout.Separator}\"";
}
