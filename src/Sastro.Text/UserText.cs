using System.Globalization;
using System.Text;

namespace Sastro.Text;

/// <summary>Puts what a user wrote into a message, so that it can neither steer a terminal nor flood it.</summary>
internal static class UserText
{
    private const int QuotedLength = 60;
    private const int BriefLength = 100;
    private const int ListedItems = 24;

    public static string Quote(string text) => $"\"{Escape(Shorten(Passwords.Hide(text), QuotedLength))}\"";

    /// <summary>A name or a formula without quotes, cut to fit a line.</summary>
    public static string Brief(string text) => Escape(Shorten(Passwords.Hide(text), BriefLength));

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)] + "...";

    /// <summary>Writes control characters, line breaks and invisible marks as <c>\uXXXX</c>.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            if (char.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator)
            {
                escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            }
            else
            {
                escaped.Append(character);
            }
        }

        return escaped.ToString();
    }

    /// <summary>Joins items that are already safe to print, and counts those past the first two dozen.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        string listed = string.Join(", ", all.Take(ListedItems));
        return all.Length <= ListedItems ? listed : $"{listed} and {Count(all.Length - ListedItems)} more";
    }
}
