using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Sastro.Reports.Plots;

namespace Sastro.Reports.Pages;

internal enum TableLook
{
    Plain,

    /// <summary>The second column is what the reader came for.</summary>
    Answer,

    /// <summary>The last column holds words, which may wrap.</summary>
    Notes,
}

/// <summary>
/// Builds a self-contained HTML page. Every string that it is given is text, never markup, so a user's name cannot become
/// a tag. The page has no script, and forbids the browser to fetch anything.
/// </summary>
internal sealed partial class Page(string title)
{
    private const int MostOpenRows = 20;
    private readonly StringBuilder body = new();
    private int charts;

    /// <summary>A file's name or a formula at the opening keeps its case.</summary>
    public static string Sentence(string text) =>
        text.Split(' ')[0] is [_, ..] word && word.All(char.IsLetter) ? $"{char.ToUpperInvariant(text[0])}{text[1..]}" : text;

    public void Title(string text) => Element("h1", text);

    public void Heading(string text) => Element("h2", text);

    public void Subheading(string text) => Element("h3", text);

    public void Paragraph(string text) => Element("p", text);

    public void Aside(string text) => Element("p", text, "aside");

    public void Warning(string text) => Element("p", text, "warning");

    public void Headline(string text) => Element("p", text, "headline");

    public void Verdict(string text) => Element("p", text, "verdict");

    public void Verbatim(string text) => Element("pre", text);

    public void Card(Action contents) => Wrap("<section>", contents, "</section>");

    /// <summary>Side by side where the window is wide enough.</summary>
    public void Columns(Action contents) => Wrap("<div class=\"columns\">", contents, "</div>");

    /// <summary>Narrower <see cref="Columns"/>, for small figures.</summary>
    public void Tiles(Action contents) => Wrap("<div class=\"columns tiles\">", contents, "</div>");

    /// <summary>Keeps its contents in one of the <see cref="Columns"/>.</summary>
    public void Group(Action contents) => Wrap("<div>", contents, "</div>");

    public void Folded(string summary, Action contents) =>
        Wrap($"<details><summary>{Encode(summary)}</summary>", contents, "</details>");

    /// <param name="rows">The header, then rows that start with their name.</param>
    /// <param name="stressed">Picks cells by row and column, both from 0 and not counting the header and the names.</param>
    /// <param name="look">How its columns are set.</param>
    public void Table(IReadOnlyList<string[]> rows, Func<int, int, bool>? stressed = null, TableLook look = TableLook.Plain)
    {
        string style = look switch { TableLook.Answer => "table answer", TableLook.Notes => "table notes", _ => "table" };
        body.Append("<div class=\"").Append(style).Append("\"><table>\n<tr>");
        Array.ForEach(rows[0], cell => Element("th", cell));
        for (int row = 1; row < rows.Count; row++)
        {
            body.Append("</tr><tr>");
            for (int column = 0; column < rows[row].Length; column++)
            {
                // A browser would break a number at the sign of its exponent.
                string cell = rows[row][column];
                Element("td", cell, column == 0 ? null
                    : stressed?.Invoke(row - 1, column - 1) == true ? "best"
                    : NegativeExponent().IsMatch(cell) ? "whole" : null);
            }
        }

        body.Append("</tr>\n</table></div>\n");
    }

    /// <summary>A table whose later rows are folded away, under their count and <paramref name="noun"/>.</summary>
    public void LongTable(string[] header, string[][] rows, string noun, TableLook look = TableLook.Plain)
    {
        Table([header, .. rows.Take(MostOpenRows)], look: look);
        if (rows.Length > MostOpenRows)
        {
            Folded(Figures.Count(rows.Length - MostOpenRows, noun), () => Table([header, .. rows[MostOpenRows..]], look: look));
        }
    }

    public void Facts(IEnumerable<(string Name, string Value)> facts)
    {
        body.Append("<dl>\n");
        foreach ((string name, string value) in facts)
        {
            Element("dt", name);
            Element("dd", value);
        }

        body.Append("</dl>\n");
    }

    public void Figure(string caption, Chart chart)
    {
        string svg = chart.ToSvg(FormattableString.Invariant($"chart{++charts}"));
        string label = Encode($"{caption}: {chart.YTitle} against {chart.XTitle}");
        Wrap("<figure>", () => Element("figcaption", caption), $"<div role=\"img\" aria-label=\"{label}\">{svg}</div></figure>");
    }

    public override string ToString()
    {
        using StreamReader style = new(typeof(Page).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Encode(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body><main>
            {body}</main></body>
            </html>

            """;
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(Steering().Replace(text, "\uFFFD"));

    /// <summary>Control characters, and the marks that would turn the text after a name around.</summary>
    [GeneratedRegex(@"[\p{Cc}\u202A-\u202E\u2066-\u2069-[\t\r\n]]")]
    private static partial Regex Steering();

    [GeneratedRegex(@"\de-\d")]
    private static partial Regex NegativeExponent();

    private void Element(string tag, string text, string? style = null) =>
        body.Append(string.Concat($"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>", Encode(text), $"</{tag}>\n"));

    private void Wrap(string opening, Action contents, string closing)
    {
        body.Append(opening).Append('\n');
        contents();
        body.Append(closing).Append('\n');
    }
}
