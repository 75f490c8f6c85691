using Sastro.Core.Aims;

namespace Sastro.Modeling.Formulas;

/// <summary>A constraint as it has been compiled. See <see cref="Constraint"/>.</summary>
internal sealed record Comparison(Formula Left, Relation Relation, Formula Right, int? Quantile);

/// <summary>The part of the grammar that only constraints have: one comparison, whose sides are kept apart.</summary>
internal sealed partial class FormulaParser
{
    /// <summary>What stands inside the latest prob(…).</summary>
    private string? latestCondition;

    /// <summary>Its statistics serve the search alone, and stay out of the result.</summary>
    private bool isHidden;

    /// <exception cref="FormulaException">The text is no constraint over the scope's names.</exception>
    public static Comparison CompileConstraint(string text, Scope scope, StatisticTable table) =>
        new FormulaParser(text, scope, table).Constraint();

    private Comparison Constraint()
    {
        Formula left = Side();
        Token sign = Advance();
        Relation relation = sign switch
        {
            { Kind: TokenKind.Operator, Text: "<=" } => Relation.AtMost,
            { Kind: TokenKind.Operator, Text: ">=" } => Relation.AtLeast,
            { Kind: TokenKind.Operator, Text: "==" } => Relation.Equal,
            { Kind: TokenKind.Operator, Text: "<" or ">" } => throw new FormulaException(
                sign.Position, $"the best answer often lies on its limit, so a constraint must include it. Write {sign.Text}=."),
            _ => throw new FormulaException(
                sign.Position,
                $"expected <=, >= or ==, but found {sign.Description}. A constraint is written as in a + b <= 10."),
        };
        Formula right = Side();
        if (next.Kind != TokenKind.End)
        {
            throw NextIsComparison || next.Is("and") ? new(next.Position, "a constraint is one comparison. List each on its own.")
                : next.Is("or") ? new(next.Position, "a constraint is one comparison. For either of two, write min(a, b) <= 0.")
                : Leftover();
        }

        (Formula chance, Formula limit) = left.ConstantValue is null ? (left, right) : (right, left);
        bool limitsChance = latestCondition is not null && chance is { Instructions: [], Result.Bank: Bank.Statistic }
            && limit.ConstantValue is > 0 and < 1 && relation != Relation.Equal;
        return new(
            left, relation, right,
            limitsChance ? Quantile(latestCondition!, limit.ConstantValue!.Value, relation == Relation.AtMost == (chance == left))
                : null);
    }

    private Formula Side()
    {
        builder = new();
        return builder.Build(Sum());
    }

    /// <summary>prob(a &gt; b) &lt;= p is quantile(a − b, 1 − p) &lt;= 0. Null unless the condition is one inequality.</summary>
    private int? Quantile(string condition, double limit, bool isCeiling)
    {
        (Lexer tokens, List<Token> signs, int depth) = (new(condition), [], 0);
        for (Token token; (token = tokens.Next()).Kind != TokenKind.End;)
        {
            depth += token.Is("(") ? 1 : token.Is(")") ? -1 : 0;
            signs.AddRange(depth == 0 && ((string[])["<", "<=", ">", ">=", "==", "!=", "and", "or", "not"]).Any(token.Is)
                ? [token] : []);
        }

        double level = isCeiling ? 1 - limit : limit;
        if (signs is not [{ Text: "<" or "<=" or ">" or ">=" } sign] || level == 1)
        {
            return null;
        }

        (string a, string b) = (condition[..sign.Position], condition[(sign.Position + sign.Text.Length)..]);
        (a, b) = sign.Text[0] == '>' == isCeiling ? (a, b) : (b, a);
        string quantile = FormattableString.Invariant($"quantile(({a}) - ({b}), {level:R})");
        return new FormulaParser(quantile, scope, table) { isHidden = true }.Primary().Index;
    }
}
