using Sastro.Core.Aims;
using Sastro.Text;

namespace Sastro.Modeling.Formulas;

/// <summary>
/// Compiles a formula by recursive descent, one method for each level of precedence. Chains of operators are loops, so
/// only parentheses recurse, and <see cref="DeepestNesting"/> bounds both the stack and the registers.
/// </summary>
internal sealed partial class FormulaParser
{
    private const int DeepestNesting = 200;
    private readonly Lexer lexer;
    private readonly Scope scope;
    private readonly string text;
    private readonly StatisticTable? table;
    private FormulaBuilder builder = new();
    private Token next;
    private int nesting;

    private FormulaParser(string text, Scope scope, StatisticTable? table)
    {
        (this.text, this.scope, this.table) = (text, scope, table);
        lexer = new Lexer(text);
        next = lexer.Next();
    }

    private bool NextIsComparison => next is { Kind: TokenKind.Operator, Text: "<" or "<=" or ">" or ">=" or "==" or "!=" };

    /// <param name="text">The formula.</param>
    /// <param name="scope">Its names.</param>
    /// <param name="table">Takes its statistics. Only with a table may it have any, and then nothing random outside them.</param>
    /// <exception cref="FormulaException">The text is no formula over the scope's names.</exception>
    public static Formula Compile(string text, Scope scope, StatisticTable? table = null)
    {
        var parser = new FormulaParser(text, scope, table);
        Operand result = parser.Disjunction();
        return parser.next.Kind == TokenKind.End ? parser.builder.Build(result) : throw parser.Leftover();
    }

    // "or" and "and" are selections, so a left side that settles the matter guards the right: x > 0 and log(x) < 1.
    private Operand Disjunction()
    {
        Operand left = Conjunction();
        while (Accept("or"))
        {
            left = builder.Emit(Operators.Select, left, builder.Constant(1), AsFlag(Conjunction()));
        }

        return left;
    }

    private Operand Conjunction()
    {
        Operand left = Negation();
        while (Accept("and"))
        {
            left = builder.Emit(Operators.Select, left, AsFlag(Negation()), builder.Constant(0));
        }

        return left;
    }

    private Operand AsFlag(Operand value) => builder.Emit(Operators.NotEqual, value, builder.Constant(0));

    private Operand Negation()
    {
        int negations = 0;
        while (Accept("not"))
        {
            negations++;
        }

        Operand value = Comparison();
        return negations == 0 ? value
            : negations % 2 == 0 ? AsFlag(value)
            : builder.Emit(Operators.Equal, value, builder.Constant(0));
    }

    private Operand Comparison()
    {
        Operand left = Sum();
        if (!NextIsComparison)
        {
            return left;
        }

        string comparison = Advance().Text;
        Operand right = Sum();
        if (NextIsComparison)
        {
            throw new FormulaException(next.Position, "comparisons do not chain. Write a < b and b < c.");
        }

        return comparison switch
        {
            "<" => builder.Emit(Operators.Less, left, right),
            ">" => builder.Emit(Operators.Less, right, left),
            "<=" => builder.Emit(Operators.LessOrEqual, left, right),
            ">=" => builder.Emit(Operators.LessOrEqual, right, left),
            "==" => builder.Emit(Operators.Equal, left, right),
            _ => builder.Emit(Operators.NotEqual, left, right),
        };
    }

    private Operand Sum()
    {
        Operand left = Product();
        while (next.Is("+") || next.Is("-"))
        {
            left = builder.Emit(Advance().Is("+") ? Operators.Add : Operators.Subtract, left, Product());
        }

        return left;
    }

    private Operand Product()
    {
        Operand left = SignedPower(inExponent: false);
        while (next.Is("*") || next.Is("/"))
        {
            left = builder.Emit(Advance().Is("*") ? Operators.Multiply : Operators.Divide, left, SignedPower(inExponent: false));
        }

        return left;
    }

    private Operand SignedPower(bool inExponent)
    {
        bool negative = false;
        while (next.Is("+") || next.Is("-"))
        {
            negative ^= Advance().Is("-");
        }

        Operand value = Primary();
        if (next.Is("^"))
        {
            // a^b^c is a^(b^c), so each further ^ of a tower nests as a parenthesis would.
            int levels = inExponent ? 1 : 0;
            Nest(levels, Advance());
            value = builder.Power(value, SignedPower(inExponent: true));
            nesting -= levels;
        }

        return negative ? builder.Emit(Operators.Negate, value) : value;
    }

    private Operand Primary()
    {
        Token token = Advance();
        return token.Kind switch
        {
            TokenKind.Number => builder.Constant(token.Value),
            TokenKind.Word when next.Is("(") => Call(token),
            TokenKind.Word or TokenKind.BracketedName => Name(token),
            _ when token.Is("(") => Parenthesized(token),
            _ => throw new FormulaException(
                token.Position, $"expected a number, a name or \"(\", but found {token.Description}."),
        };
    }

    private Operand Parenthesized(Token opening)
    {
        Nest(1, opening);
        Operand value = Disjunction();
        Close(opening);
        return value;
    }

    private Operand Name(Token token)
    {
        if (scope.Find(token.Text) is { } place)
        {
            return place.IsColumn && IsOutsideStatistics ? throw Random(token, "differs from call to call")
                : builder.Named(place);
        }

        if (table?.FindOutput(token.Text) is { } output)
        {
            return ReadOutput(token, output);
        }

        if (scope.Outputs.Contains(token.Text))
        {
            throw new FormulaException(
                token.Position, $"{token.Description} is an output, which only a statistic in the aim or a constraint may use.");
        }

        if (scope.IsAnnounced(token.Text))
        {
            throw new FormulaException(token.Position, $"{token.Description} is not defined yet. "
                + "Variables come first, then inputs, then derived values, and a formula may use only what comes before it.");
        }

        if (token is { Kind: TokenKind.Word, Text: "pi" })
        {
            return builder.Constant(Math.PI);
        }

        throw new FormulaException(token.Position, FunctionNames.Contains(token.Text)
            ? $"{token.Description} is a function. Put its arguments in parentheses."
            : Suggestions.Unknown("name", token.Text,
                    scope.Names.Concat(table?.Outputs.Select(each => each.Name) ?? []).Append("pi").Distinct())
                + (table is null ? "" : scope.OutputAdvice) + scope.Advice);
    }

    private Operand Call(Token name)
    {
        if (StatisticTable.Kinds.TryGetValue(name.Text, out StatisticKind kind)
            && (table is not null || scope.Find(name.Text) is null))
        {
            return Statistic(name, kind);
        }

        if (ReadList(name) is { } reduced)
        {
            return reduced;
        }

        Function function = Function.All.FirstOrDefault(known => known.Name == name.Text) ?? throw UnknownFunction(name);
        Token opening = Advance();
        Nest(1, opening);
        List<Operand> arguments = [];
        int count = 0;
        for (bool more = !next.Is(")"); more; more = Accept(","))
        {
            arguments.Add(Disjunction());
            count++;
            if (function.Folds && arguments.Count == 2)
            {
                arguments = [builder.Emit(function.Kernel, arguments[0], arguments[1])];
            }
        }

        Close(opening);
        if (count < function.Arguments || (count > function.Arguments && !function.Folds))
        {
            throw new FormulaException(name.Position, $"{function.Usage}, but is given {UserText.Count(count)}.");
        }

        return function.Folds ? arguments[0] : builder.Emit(function.Kernel, [.. arguments]);
    }

    private FormulaException UnknownFunction(Token name) => new(name.Position, scope.Find(name.Text) is null
        ? Suggestions.Unknown("function", name.Text, FunctionNames)
        : $"{name.Description} is not a function. To multiply, write * before the parenthesis.");

    private void Nest(int levels, Token at)
    {
        nesting += levels;
        if (nesting > DeepestNesting)
        {
            throw new FormulaException(at.Position,
                $"the formula's nesting is deeper than the limit of {DeepestNesting}. Move parts of it to \"derived\".");
        }
    }

    private void Close(Token opening)
    {
        if (!Accept(")"))
        {
            throw next.Kind == TokenKind.End
                ? new FormulaException(opening.Position, "this \"(\" is never closed. Add a \")\".")
                : Leftover();
        }

        nesting--;
    }

    private FormulaException Leftover() => new(next.Position, next switch
    {
        _ when next.Is(")") => "this \")\" closes nothing. Remove it, or add a \"(\".",
        _ when next.Is(",") => "a comma only separates a function's arguments. Write decimals with a point, as in 1.5.",
        _ => $"an operator is missing before {next.Description}. Write products with *, as in 2*x.",
    });

    private Token Advance()
    {
        Token taken = next;
        next = lexer.Next();
        return taken;
    }

    private bool Accept(string symbol)
    {
        bool found = next.Is(symbol);
        if (found)
        {
            Advance();
        }

        return found;
    }
}
