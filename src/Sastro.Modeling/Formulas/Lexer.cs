using System.Buffers;
using System.Globalization;
using System.Text;
using Sastro.Text;

namespace Sastro.Modeling.Formulas;

internal enum TokenKind
{
    End,
    Number,

    /// <summary>A bare word: a name, a function or a constant.</summary>
    Word,

    /// <summary>A name in square brackets, which is never read as anything else.</summary>
    BracketedName,

    /// <summary>Punctuation, or one of <c>and</c>, <c>or</c> and <c>not</c>.</summary>
    Operator,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Position, double Value = 0)
{
    public bool Is(string symbol) => Kind == TokenKind.Operator && Text == symbol;

    public string Description => Kind == TokenKind.End ? "the end of the formula" : UserText.Quote(Text);
}

/// <summary>Cuts a formula into tokens, one at a time.</summary>
internal sealed class Lexer(string text)
{
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789");

    // Spellings from other languages and from typeset text. Longer ones come before those they start with.
    private static readonly (string Written, string? Meant)[] Symbols =
    [
        ("**", "^"), ("&&", "and"), ("||", "or"), ("<>", "!="), ("=<", "<="), ("=>", ">="),
        ("<=", null), (">=", null), ("==", null), ("!=", null), ("<", null), (">", null),
        ("+", null), ("*", null), ("/", null), ("^", null), ("(", null), (")", null), (",", null),
        ("=", "=="), ("!", "not"), ("&", "and"), ("|", "or"), (";", ","), ("?", "if(condition, a, b)"),
        ("×", "*"), ("·", "*"), ("÷", "/"), ("≤", "<="), ("≥", ">="), ("²", "^2"),
    ];

    private int position;

    /// <summary>A lexer at the same place, to look ahead with.</summary>
    public Lexer Copy() => new(text) { position = position };

    public Token Next()
    {
        while (char.IsWhiteSpace(At(position)))
        {
            position++;
        }

        char first = At(position);
        return first switch
        {
            _ when position == text.Length => new Token(TokenKind.End, "", position),
            _ when char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(position + 1))) => ReadNumber(),
            _ when char.IsLetter(first) || first == '_' => ReadWord(),
            '[' => ReadBracketedName(),
            _ when Dashes.IsMinus(first) => new Token(TokenKind.Operator, "-", position++),
            _ => ReadSymbol(),
        };
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private int AfterDigits(int from) =>
        text.AsSpan(from).IndexOfAnyExcept(Digits) is var run and >= 0 ? from + run : text.Length;

    private Token ReadNumber()
    {
        int start = position;
        position = AfterDigits(position);
        if (At(position) == '.')
        {
            position = AfterDigits(position + 1);
        }

        int exponent = position + (At(position + 1) == '+' || Dashes.IsMinus(At(position + 1)) ? 2 : 1);
        if (At(position) is 'e' or 'E' && char.IsAsciiDigit(At(exponent)))
        {
            position = AfterDigits(exponent);
        }

        string written = text[start..position];
        double value = double.Parse(Dashes.ToPlain(written), NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new Token(TokenKind.Number, written, start, value)
            : throw new FormulaException(
                start, $"the number {UserText.Quote(written)} is too large; the largest is about 1.8e308.");
    }

    private Token ReadWord()
    {
        int start = position;
        while (char.IsLetterOrDigit(At(position)) || At(position) == '_' || char.GetUnicodeCategory(At(position))
            is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark)
        {
            position++;
        }

        string word = text[start..position];
        return new Token(word is "and" or "or" or "not" ? TokenKind.Operator : TokenKind.Word, word, start);
    }

    private Token ReadBracketedName()
    {
        int start = position++;
        var name = new StringBuilder();
        while (position < text.Length)
        {
            char character = text[position++];
            if (character == ']' && At(position) != ']')
            {
                return new Token(TokenKind.BracketedName, name.ToString(), start);
            }

            // A doubled bracket stands for one inside the name.
            position += character == ']' ? 1 : 0;
            name.Append(character);
        }

        throw new FormulaException(start, "this \"[\" is never closed. End the name with \"]\".");
    }

    private Token ReadSymbol()
    {
        int start = position;
        foreach ((string written, string? meant) in Symbols)
        {
            if (text.AsSpan(start).StartsWith(written, StringComparison.Ordinal))
            {
                position += written.Length;
                return meant is null
                    ? new Token(TokenKind.Operator, written, start)
                    : throw new FormulaException(start, $"\"{written}\" is not an operator here. Write \"{meant}\".");
            }
        }

        if (text[start] == '%' && start > 0 && char.IsAsciiDigit(text[start - 1]))
        {
            throw new FormulaException(start, "unexpected \"%\". Write a percentage as a share, such as 0.05 for 5%.");
        }

        string found = UserText.Quote(StringInfo.GetNextTextElement(text, start));
        throw new FormulaException(
            start, $"unexpected {found}. A name with such a character goes in brackets, as in [unit cost].");
    }
}
