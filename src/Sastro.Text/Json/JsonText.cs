using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Sastro.Text.Json;

/// <summary>Parses a user's JSON into <see cref="Node"/>s that remember their place, which no built-in document does.</summary>
internal sealed class JsonText
{
    private const int DeepestNesting = 32;

    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly string fileName;
    private readonly byte[] utf8;

    private JsonText(string text, string fileName)
    {
        this.fileName = UserText.Escape(fileName);
        string lines = text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        utf8 = Encoding.UTF8.GetBytes(PastedText.Clean(lines));
    }

    /// <exception cref="BadInputException">The text is not JSON, or an object has a key twice.</exception>
    public static Node Parse(string text, string fileName) => new JsonText(text, fileName).ReadRoot();

    public BadInputException Error(int offset, string path, string message)
    {
        ReadOnlySpan<byte> before = utf8.AsSpan(0, offset);
        int column = Encoding.UTF8.GetCharCount(before[(before.LastIndexOf((byte)'\n') + 1)..]) + 1;
        string place = string.Create(CultureInfo.InvariantCulture, $"{fileName}:{Line(offset)}:{column}");
        return new BadInputException(path.Length == 0 ? $"{place}: {message}" : $"{place}: {path}: {message}");
    }

    public int Line(int offset) => utf8.AsSpan(0, offset).Count((byte)'\n') + 1;

    /// <summary>Finds a character of a string's value in the file, where escapes and accents take more room.</summary>
    public int OffsetInString(int quoteOffset, int character)
    {
        int offset = quoteOffset + 1;
        for (int passed = 0; passed < character;)
        {
            Rune.DecodeFromUtf8(utf8.AsSpan(offset), out Rune rune, out int length);
            offset += rune.Value != '\\' ? length : utf8[offset + 1] == 'u' ? 6 : 2;
            passed += rune.Utf16SequenceLength;
        }

        return offset;
    }

    private Node ReadRoot()
    {
        var reader = new Utf8JsonReader(utf8, Options);
        try
        {
            if (!reader.Read())
            {
                throw Error(0, "", SyntaxAdvice.Empty);
            }

            Node root = ReadValue(ref reader, null, null, 0);
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            int offset = OffsetOf(error);
            throw Error(offset, "", SyntaxAdvice.For(utf8, (int)reader.BytesConsumed, offset));
        }
    }

    private Node ReadValue(ref Utf8JsonReader reader, Node? parent, string? key, int keyOffset)
    {
        var node = new Node(this, parent, reader.TokenType, (int)reader.TokenStartIndex)
        {
            Key = key,
            KeyOffset = keyOffset,
            Text = reader.TokenType == JsonTokenType.String ? ReadString(ref reader) : Encoding.UTF8.GetString(reader.ValueSpan),
        };
        if (reader.CurrentDepth > DeepestNesting)
        {
            throw Error(node.Offset, "", $"lists and objects are nested deeper than the limit of {DeepestNesting}.");
        }

        if (node.Kind == JsonTokenType.StartObject)
        {
            ReadMembers(ref reader, node);
        }

        while (node.Kind == JsonTokenType.StartArray && reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            node.Children.Add(ReadValue(ref reader, node, null, 0));
        }

        return node;
    }

    private void ReadMembers(ref Utf8JsonReader reader, Node node)
    {
        Dictionary<string, int> seen = new(StringComparer.OrdinalIgnoreCase);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            string key = ReadString(ref reader);
            int offset = (int)reader.TokenStartIndex;
            if (!seen.TryAdd(key.Trim(), offset))
            {
                string first = UserText.Number(Line(seen[key.Trim()]));
                throw Error(
                    offset, node.Path, $"the key {UserText.Quote(key)} is given twice, first on line {first}. Keep one.");
            }

            reader.Read();
            node.Children.Add(ReadValue(ref reader, node, key, offset));
        }
    }

    private string ReadString(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Error(
                (int)reader.TokenStartIndex, "", "this text has half of a \\u surrogate pair. Write the character itself.");
        }
    }

    private int OffsetOf(JsonException error)
    {
        int lineStart = 0;
        for (long line = 0; line < error.LineNumber && Array.IndexOf(utf8, (byte)'\n', lineStart) is var end and >= 0; line++)
        {
            lineStart = end + 1;
        }

        return (int)Math.Min(utf8.Length, lineStart + (error.BytePositionInLine ?? 0));
    }
}
