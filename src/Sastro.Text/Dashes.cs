using System.Buffers;

namespace Sastro.Text;

/// <summary>The signs that word processors, web pages and spreadsheets put in place of a minus.</summary>
internal static class Dashes
{
    private static readonly SearchValues<char> Typeset = SearchValues.Create("\u2010\u2011\u2012\u2013\u2014\u2212\uFE63\uFF0D");

    public static bool IsMinus(char sign) => sign == '-' || Typeset.Contains(sign);

    public static bool AnyTypeset(ReadOnlySpan<char> text) => text.ContainsAny(Typeset);

    public static string ToPlain(string text) =>
        AnyTypeset(text) ? string.Concat(text.Select(sign => IsMinus(sign) ? '-' : sign)) : text;
}
