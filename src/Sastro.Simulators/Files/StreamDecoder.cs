using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Sastro.Text;

namespace Sastro.Simulators.Files;

internal delegate void TextHandler(ReadOnlySpan<char> text);

/// <summary>
/// Decodes a file that comes in pieces, as <see cref="TextDecoder"/> does a whole one. Every line end becomes LF.
/// </summary>
internal sealed class StreamDecoder(TextHandler take)
{
    private const int Piece = 4096;
    private static readonly Encoding Windows = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    private readonly byte[] bytes = new byte[Piece];
    private readonly char[] characters = new char[Piece + 4];
    private int held;
    private bool began;
    private bool afterReturn;
    private Decoder? wide;

    public void Add(ReadOnlySpan<byte> more)
    {
        while (!more.IsEmpty)
        {
            int count = Math.Min(more.Length, Piece - held);
            more[..count].CopyTo(bytes.AsSpan(held));
            more = more[count..];
            if ((held += count) == Piece)
            {
                Decode(isLast: false);
            }
        }
    }

    public void End() => Decode(isLast: true);

    private void Decode(bool isLast)
    {
        ReadOnlySpan<byte> rest = bytes.AsSpan(0, held);
        if (!began)
        {
            Encoding encoding = TextDecoder.EncodingOf(rest);
            (began, wide) = (true, encoding is UnicodeEncoding or UTF32Encoding ? encoding.GetDecoder() : null);
            rest = rest[(rest.StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0)..];
        }

        int count = wide?.GetChars(rest, characters, isLast) ?? 0;
        rest = wide is null ? rest : [];

        // A log may be ASCII for a gigabyte before it shows its code page, so each byte that is not UTF-8 is read on its own.
        while (!rest.IsEmpty)
        {
            OperationStatus status = Utf8.ToUtf16(rest, characters.AsSpan(count), out int read, out int made, false, isLast);
            count += made;
            rest = rest[read..];
            if (status != OperationStatus.InvalidData)
            {
                break;
            }

            count += Windows.GetChars(rest[..1], characters.AsSpan(count));
            rest = rest[1..];
        }

        rest.CopyTo(bytes);
        held = rest.Length;
        Hand(characters.AsSpan(0, count));
    }

    private void Hand(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            text = afterReturn && text[0] == '\n' ? text[1..] : text;
            int end = text.IndexOf('\r');
            afterReturn = end >= 0;
            take(afterReturn ? text[..end] : text);
            take(afterReturn ? "\n" : "");
            text = afterReturn ? text[(end + 1)..] : [];
        }
    }
}
