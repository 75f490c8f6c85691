using System.Text;
using System.Text.Unicode;

namespace Sastro.Text;

/// <summary>Decodes what editors, shells and spreadsheets write: UTF-8, UTF-16, marked UTF-32 and Windows-1252.</summary>
internal static class TextDecoder
{
    private const int SampleLength = 4096;

    // UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>Returns the text without its byte-order mark.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = EncodingOf(bytes);
        return encoding.GetString(bytes[(bytes.StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0)..]);
    }

    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (Encoding encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        return Guess(bytes);
    }

    private static Encoding Guess(ReadOnlySpan<byte> bytes)
    {
        // Digits and punctuation have a zero high byte in UTF-16, while 8-bit text has no zeros but stray ones.
        int sampled = Math.Min(bytes.Length, SampleLength);
        Span<int> zeros = [0, 0];
        for (int i = 0; i < sampled; i++)
        {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }

        if (Math.Abs(zeros[1] - zeros[0]) > sampled / 16)
        {
            return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        return Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
