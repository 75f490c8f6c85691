using System.Text.RegularExpressions;
using Sastro.Simulators.Commands;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>Picks a number out of a report. Where a value is broken, a later number must never be taken in its place.</summary>
internal static partial class NumberInText
{
    /// <summary>The first number from a place on, and where it starts.</summary>
    /// <exception cref="FormatException">There is none, or it could be misread.</exception>
    public static (double Value, int Index) After(string text, int start, string label)
    {
        int limit = Math.Min(text.Length, start + (OutputFile.Overlap / 2));

        // After "cost =" the value is the next thing that is printed. After a heading, it may be some lines on.
        Match rest = RestOfLine().Match(text, start);
        if (label.TrimEnd() is [.., '=' or ':'] || HasSign(rest.Value))
        {
            limit = Math.Min(limit, rest.Index + rest.Length);
            limit = rest.Value.TrimStart(' ', '\t', '=', ':').StartsWith('\n') && IsAnotherLabel().IsMatch(rest.Value) ? start
                : limit;
        }

        Match token = Token().Match(text, start);
        return !token.Success || token.Index >= limit ? throw new FormatException($"no number follows {UserText.Quote(label)}")
            : (Exactly(token.Groups["listed"].Success ? token.Groups["listed"].Value : token.Value), token.Index);
    }

    /// <exception cref="FormatException">The text is not one finite number.</exception>
    public static double Exactly(string text)
    {
        text = text.Trim().Replace('\u2212', '-').Replace('\u2013', '-');
        return PrintedNumber.ReadOrFlag(text) is var value && !double.IsNaN(value) ? value
            : throw new FormatException($"{UserText.Quote(text)} {PrintedNumber.Fault(text)}");
    }

    private static bool HasSign(string rest) => rest.Split('\n', 2)[0].AsSpan().ContainsAny('=', ':');

    /// <summary>The rest of a line, or if that is empty the next line that is not.</summary>
    [GeneratedRegex(@"\G[\s=:]*[^\n]*")]
    private static partial Regex RestOfLine();

    [GeneratedRegex(@"\n[ \t]*\p{L}")]
    private static partial Regex IsAnotherLabel();

    // The first branch takes a number that commas divide from others, as in 1.5,2.5. The second takes with a number all that
    // would make it another, such as the rest of 1,234.5 or 1.#INF, so that it is refused. Digits in a word, as in x1, are none.
    [GeneratedRegex("""
        (?:\G|(?<![\p{L}\d_^.]|\^-)|(?<=\.\.)) (?:
            (?<listed>[-+\u2212]?(?![0-9]{1,3}\.[0-9]{3},[0-9]+(?![0-9.]))[0-9]*\.[0-9]+(?:[ed][-+]?[0-9]+)?) (?=,)
          | [-+\u2212\u2013]? (?:[0-9]+\.?[0-9]*|(?<!\.)\.[0-9]+)
            (?:[ed][-+\u2212]?[0-9]+ | (?<=\.[0-9]*)[-+][1-3][0-9][0-9](?![0-9.])
              | (?:[.,'\u2019\u00A0\u202F][0-9]+)+ | \#[a-z]+)?
          | [-+]? (?:nan|inf|infinity|n/a|na|null|none|undefined|overflow|failed) (?![\p{L}\d_])
        ) | \*{2,} | \#{3,} | [-+]?\u221E
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Token();
}
