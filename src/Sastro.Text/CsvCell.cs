using System.Globalization;
using Sastro.Core;

namespace Sastro.Text;

/// <summary>Writes the cells of a CSV file.</summary>
internal static class CsvCell
{
    public const string LineEnd = "\r\n";

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Number(double? value) => value is { } known ? ExactDoubleConverter.Format(known) : "";

    /// <summary>A spreadsheet takes a cell for a formula by its first sign, quoted or not. An apostrophe stops that.</summary>
    public static string Quoted(string text) =>
        (text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "\"'" : "\"")
        + text.Replace("\"", "\"\"", StringComparison.Ordinal) + "\"";

    /// <summary>Plain words need no quotes.</summary>
    public static string Text(string text) =>
        text.All(sign => char.IsLetterOrDigit(sign) || sign is '_' or '.' or '[' or ']') ? text : Quoted(text);
}
