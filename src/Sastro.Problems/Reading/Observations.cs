using System.Globalization;
using System.Text.Json;
using Sastro.Core;
using Sastro.Modeling.Data;
using Sastro.Modeling.Formulas;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>
/// The columns that a <c>fit</c> takes from files. The user's own process reads them, and they travel with the run file as one
/// text, so a silo opens no file: a line for each entry of the fit, with its numbers between blanks and NaN for an empty cell.
/// Then comes a line for each warning about the files.
/// </summary>
internal sealed class Observations(string? text)
{
    private const string WarningMark = "! ";
    public static readonly string[] Keys = ["file", "column", "separator", "decimal", "headerLine", "dash", "unitsRow"];
    private readonly string[] lines = text?.Split('\n') ?? [];

    /// <summary>They come from a client, so they are made safe to print, and few.</summary>
    public IEnumerable<string> Warnings => lines.Where(line => line.StartsWith(WarningMark, StringComparison.Ordinal))
        .Take(20).Select(line => UserText.Escape(UserText.Shorten(line[WarningMark.Length..], 1000)));

    /// <summary>Null if the run file names none.</summary>
    public static string? FromFiles(Node root, string folder)
    {
        Node?[] sources = [.. root.Find("fit")?.AsList().Select(entry => entry.AsObject(FitReader.Keys).Find("observed")) ?? []];
        List<string> warnings = [];
        string[] columns = [.. sources.Select(source =>
            IsFile(source) ? string.Join(' ', ReadColumn(source!, folder, warnings).Select(ExactDoubleConverter.Format)) : "")];
        return sources.Any(IsFile) ? string.Join('\n', columns.Concat(warnings.Distinct().Select(each => WarningMark + each)))
            : null;
    }

    public static bool IsFile(Node? observed) => observed?.Kind == JsonTokenType.StartObject;

    public double[] Of(int entry, Node observed)
    {
        string[] words = lines.ElementAtOrDefault(entry)?.Split(' ') ?? [""];
        return [.. words.Select(word =>
            double.TryParse(word, CultureInfo.InvariantCulture, out double value) && !double.IsInfinity(value)
                ? value
                : throw observed.Error("the observations did not come with the run file."))];
    }

    private static double[] ReadColumn(Node source, string folder, List<string> warnings)
    {
        Node file = source.AsObject(Keys).Require("file", "the path of a CSV file");
        Node column = source.Require("column", "the name of the file's column that holds the observations");
        CsvSource csv = new(source, LocalDataFile.Read(file, folder));
        int place = Array.IndexOf(csv.Layout.Names, csv.ColumnName(column));
        double[] values = csv.Layout.Names.Count(name => name == column.Text) > 1
            ? throw csv.Text.Error(csv.Layout.Header.Line, $"two columns are named {UserText.Quote(column.Text)}. Rename one.")
            : CsvNumbers.ReadColumn(csv.Text, csv.Layout, place, csv.DecimalMark, csv.Dash, warnings);
        return values.Length <= Output.LongestList ? values : throw column.Error(
            $"{UserText.Count(values.Length)} rows are more than the limit of {UserText.Count(Output.LongestList)} for a list.");
    }
}
