using System.Text;

namespace Sastro.Text.Json;

/// <summary>Explains a JSON syntax error by its likely cause. The reader's own messages speak of its options.</summary>
internal static class SyntaxAdvice
{
    public const string Empty = "the file is empty. It should hold one JSON object, in { and }.";

    /// <param name="utf8">The whole text.</param>
    /// <param name="consumed">Where the reader's last good token ends.</param>
    /// <param name="offset">Where the reader gave up.</param>
    public static string For(ReadOnlySpan<byte> utf8, int consumed, int offset)
    {
        if (utf8.Trim(" \t\n"u8).IsEmpty)
        {
            return Empty;
        }

        if (consumed == 0 && (utf8.IndexOf("\n```"u8) >= 0 || utf8.IndexOf("\n~~~"u8) >= 0))
        {
            return "this is Markdown, and not with just one block of code. Keep only the block that holds the JSON.";
        }

        ReadOnlySpan<byte> rest = utf8[offset..];
        if (rest.Trim(" \t\n,"u8).IsEmpty)
        {
            return "the JSON ends too early. A closing }, ], \" or */ is missing, or a value is.";
        }

        int start = Math.Min(consumed, offset);
        string excerpt = Encoding.UTF8.GetString(utf8[start..]).TrimStart().Split('\n', 2)[0];
        ReadOnlySpan<byte> token = utf8[start..offset].Trim(" \t\n,"u8);
        return $"invalid JSON at {UserText.Quote(UserText.Shorten(excerpt, 30))}. {Advice(token, (char)rest[0])}";
    }

    private static string Advice(ReadOnlySpan<byte> token, char found) => found switch
    {
        _ when token is [(byte)'"', ..] && token.Count((byte)'"') == 1 => found < ' '
            ? "Close the text with \" on the same line; write a tab as \\t."
            : "Write a backslash in text as \\\\.",
        '"' or '{' or '[' => "A comma or a colon may be missing before this.",
        '}' or ']' => "A value is missing before this, or the brackets do not match.",
        '`' or '~' => "Remove this mark of Markdown, and any text round the JSON.",
        '#' => "Comments start with //.",
        '\'' or > '\x7f' => "Keys and text go in plain double quotes.",
        _ => "Keys and text go in double quotes, commas separate items, and numbers are finite and look like 0.5 or 1e6.",
    };
}
