using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Commands;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>An input file with placeholders in double braces. Every other byte is copied as it is.</summary>
internal sealed partial class Template
{
    private const string Literal = """Write {{"{{"}} for two braces that are to stay.""";
    private readonly string name;
    private readonly Encoding encoding;
    private readonly List<Part> parts = [];
    private readonly ReadOnlyMemory<byte> end;

    /// <param name="bytes">The file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="scope">The names that it may use.</param>
    /// <exception cref="BadInputException">A placeholder is refused.</exception>
    public Template(byte[] bytes, string name, Scope scope)
    {
        this.name = name;

        // Latin-1 gives each byte a character, so places in the text are places in the file whatever its code page.
        encoding = TextDecoder.EncodingOf(bytes) is (UnicodeEncoding or UTF32Encoding) and var wide ? wide : Encoding.Latin1;
        string text = encoding.GetString(bytes);
        (int read, int offset) = (0, 0);
        foreach (Match match in Placeholder().Matches(text))
        {
            if (match.Groups["open"] is { Success: true, Value: var open })
            {
                if (scope.Find(Decode(open)) is not null)
                {
                    throw Error(text, match.Index, $"this placeholder is not closed. End it with }}}}. {Literal}");
                }

                continue;
            }

            int length = encoding.GetByteCount(text.AsSpan(read, match.Index - read));
            Part part = new(bytes.AsMemory(offset, length), match.Groups["literal"].Value);
            try
            {
                parts.Add(match.Groups["literal"].Success ? part : Compile(part, Decode(match.Groups["inner"].Value), scope));
            }
            catch (FormulaException refusal)
            {
                throw Error(text, match.Index, $"in {UserText.Brief(Decode(match.Value))}: {refusal.Message} {Literal}");
            }

            (read, offset) = (match.Index + match.Length, offset + length + encoding.GetByteCount(match.ValueSpan));
        }

        end = bytes.AsMemory(offset);
    }

    public IEnumerable<Operand> Uses => parts.SelectMany(part => part.Place is { } place ? [place] : part.Formula?.Uses ?? []);

    /// <exception cref="CallFailedException">A formula has no finite value.</exception>
    public byte[] Fill(Workspace values)
    {
        ArrayBufferWriter<byte> file = new();
        foreach (Part part in parts)
        {
            file.Write(part.Before.Span);
            encoding.GetBytes(part is { Place: null, Formula: null } ? part.Text : Write(part, values), file);
        }

        file.Write(end.Span);
        return file.WrittenSpan.ToArray();
    }

    private static Part Compile(Part part, string text, Scope scope)
    {
        if (scope.Find(text) is null && text.LastIndexOf(':') is >= 0 and int colon)
        {
            part = part with
            {
                Format = NumberFormat.Parse(text[(colon + 1)..].Trim()) ?? throw new FormulaException(
                    colon, "what follows the colon is not a format. Give one such as %10.4f, %.6e, %g or %5d."),
            };
            text = text[..colon].Trim();
        }

        // A data column's name need not be one that a formula could hold.
        return scope.Find(text) is { } place
            ? part with { Text = text, Place = place }
            : part with { Text = text, Formula = FormulaParser.Compile(text, scope) };
    }

    // Of three braces the first is text, as SPICE and JSON need. Nested lists such as {{1, 2}, {3, 4}} are text too.
    [GeneratedRegex("""\{\{(?:[ ]*"(?<literal>[^"\r\n]{0,100})"[ ]*\}\}|(?<inner>[^{}\r\n]*)\}\}|(?<open>[^{}\r\n]+))""")]
    private static partial Regex Placeholder();

    private string Decode(string text) =>
        (encoding.IsSingleByte ? TextDecoder.Decode(encoding.GetBytes(text)) : text).Trim();

    private string Write(Part part, Workspace values)
    {
        Span<double> value = [part.Place is { } place ? values.Value(place, 0) : 0];
        if (part.Formula is { } formula)
        {
            values.Evaluate(formula, value);
        }

        return double.IsFinite(value[0])
            ? part.Format?.Write(value[0]) ?? PrintedNumber.Write(value[0])
            : throw new CallFailedException(
                $"{{{{{UserText.Brief(part.Text)}}}}} in {UserText.Brief(name)} gives {UserText.Number(value[0])}");
    }

    private BadInputException Error(string text, int index, string message)
    {
        ReadOnlySpan<char> before = text.AsSpan(0, index);
        return new($"{UserText.Brief(name)}:{UserText.Number(before.Count('\n') + 1)}:"
            + $"{UserText.Number(index - before.LastIndexOf('\n'))}: {message}");
    }

    /// <summary>The bytes before a placeholder, and then a named value, a formula, or with neither the text itself.</summary>
    private sealed record Part(
        ReadOnlyMemory<byte> Before, string Text, Operand? Place = null, Formula? Formula = null, NumberFormat? Format = null);
}
