using System.Text.RegularExpressions;

namespace Sastro.Text.Json;

/// <summary>
/// Undoes what copying from a page or a chat does to JSON. Every character keeps its line and column, for errors, and
/// nothing inside quotes is touched.
/// </summary>
internal static partial class PastedText
{
    private const RegexOptions ByLine = RegexOptions.Multiline | RegexOptions.NonBacktracking;

    /// <param name="text">Its lines end in \n.</param>
    public static string Clean(string text)
    {
        char[] signs = text.ToCharArray();
        if (text.Contains("```", StringComparison.Ordinal) || text.Contains("~~~", StringComparison.Ordinal))
        {
            BlankFence(text, signs);
        }

        for (int at = 0; at < signs.Length; at = After(signs, at))
        {
            signs[at] = Dashes.IsMinus(signs[at]) ? '-' : IsOddBlank(signs[at]) ? ' ' : signs[at];
        }

        return new(signs);
    }

    private static bool IsOddBlank(char sign) => sign > '\x7f' && (char.IsWhiteSpace(sign) || sign is '\u200B' or '\uFEFF');

    /// <summary>Blanks a Markdown fence and the prose round it. Of several blocks none is chosen.</summary>
    private static void BlankFence(string text, Span<char> signs)
    {
        if (text.AsSpan().TrimStart() is ['{' or '/', ..] || OpeningFence().Match(text) is not { Success: true } opening)
        {
            // A selection that began inside the block has only its last line.
            Match last = ClosingFence().Match(text);
            Blank(last.Success && text.AsSpan(last.Index + last.Length).IsWhiteSpace() ? signs[last.Index..] : []);
            return;
        }

        Match closing = ClosingFence().Match(text, opening.Index + opening.Length);
        if (!closing.Success || !OpeningFence().IsMatch(text, closing.Index + closing.Length))
        {
            Blank(signs[..(opening.Index + opening.Length)]);
            Blank(closing.Success ? signs[closing.Index..] : []);
        }
    }

    private static void Blank(Span<char> signs)
    {
        foreach (ref char sign in signs)
        {
            sign = sign == '\n' ? sign : ' ';
        }
    }

    /// <summary>Where the string, the comment or the one character that starts here ends.</summary>
    private static int After(ReadOnlySpan<char> signs, int at)
    {
        if (signs[at..] is ['/', '/' or '*', .. var comment])
        {
            string end = signs[at + 1] == '/' ? "\n" : "*/";
            return comment.IndexOf(end) is >= 0 and int length ? at + 2 + length + end.Length : signs.Length;
        }

        if (signs[at] == '"')
        {
            do
            {
                at += signs[at] == '\\' ? 2 : 1;
            }
            while (at < signs.Length && signs[at] != '"');
        }

        return at + 1;
    }

    [GeneratedRegex(@"^[ \t]*(?:`{3,}|~{3,})[ \t]*\w*", ByLine)]
    private static partial Regex OpeningFence();

    [GeneratedRegex(@"(?:`{3,}|~{3,})[ \t]*$", ByLine)]
    private static partial Regex ClosingFence();
}
