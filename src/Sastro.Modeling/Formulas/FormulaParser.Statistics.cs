using System.Globalization;
using System.Text;
using Sastro.Core.Aims;
using Sastro.Text;

namespace Sastro.Modeling.Formulas;

/// <summary>The part of the grammar that only aims have: statistics, and within them the simulator's outputs.</summary>
internal sealed partial class FormulaParser
{
    /// <summary>The name of the statistic that is being read.</summary>
    private Token? openStatistic;

    private bool IsOutsideStatistics => table is not null && openStatistic is null;

    private IEnumerable<string> FunctionNames =>
        Function.All.Select(function => function.Name).Concat(table is null ? [] : StatisticTable.Kinds.Keys);

    /// <summary>The same for two texts that differ only in their blanks.</summary>
    private static string KeyOf(string formula)
    {
        (Lexer tokens, StringBuilder key) = (new(formula), new());
        for (Token token; (token = tokens.Next()).Kind != TokenKind.End;)
        {
            key.Append((int)token.Kind).Append(token.Text).Append('\0');
        }

        return key.ToString();
    }

    private static FormulaException Random(Token name, string why)
    {
        string shown = UserText.Brief(name.Kind == TokenKind.BracketedName ? $"[{name.Text}]" : name.Text);
        return new(name.Position, $"{name.Description} {why}, so it must stand inside a statistic. "
            + $"Write mean({shown}), or put mean(…) round the part that holds it.");
    }

    private Operand Statistic(Token name, StatisticKind kind)
    {
        if (!IsOutsideStatistics)
        {
            throw new FormulaException(name.Position, openStatistic is { } outer
                ? $"{name.Text}(…) stands inside {outer.Text}(…), and a statistic cannot hold another. Move it outside, as in "
                    + "mean(a) - mean(b). For the spread about a mean, write sd(…) or variance(…)."
                : $"{name.Text}(…) is a statistic of many calls, and this formula is worked out for each call. "
                    + "Put the statistic in \"minimize\", \"maximize\" or \"constraints\".");
        }

        Token opening = Advance();
        Nest(1, opening);
        (FormulaBuilder outside, builder, openStatistic, int start) = (builder, new(), name, next.Position);
        Operand inner = Disjunction();
        Formula column = builder.Build(kind == StatisticKind.Prob ? AsFlag(inner) : inner);
        string key = (kind == StatisticKind.Prob ? "?" : "") + KeyOf(text[start..next.Position]);
        latestCondition = kind == StatisticKind.Prob ? text[start..next.Position] : null;
        builder = new();
        double level = kind is StatisticKind.Quantile or StatisticKind.Cvar ? Level(name)
            : next.Is(",") ? throw new FormulaException(next.Position, $"{name.Text} takes one argument.")
            : 0;
        int end = next.Position + 1;
        Close(opening);
        (builder, openStatistic) = (outside, null);
        return builder.Named(table!.Add(kind, level, column, key, isHidden ? null : UserText.Escape(text[name.Position..end])));
    }

    private double Level(Token name)
    {
        string example = $"as in {name.Text}(cost, 0.95)";
        if (!Accept(","))
        {
            throw new FormulaException(name.Position, $"{name.Text} takes a formula and a share p, {example}.");
        }

        int position = next.Position;
        return builder.Build(Disjunction()).ConstantValue is > 0 and < 1 and double level
            ? level
            : throw new FormulaException(position, $"the p of {name.Text} must be a number above 0 and below 1, {example}.");
    }

    private Operand ReadOutput(Token name, int output)
    {
        if (IsOutsideStatistics)
        {
            throw Random(name, "is an output of the simulator");
        }

        int? length = table!.Outputs[output].Length;
        if (next.Kind != TokenKind.BracketedName)
        {
            return length is null
                ? builder.Named(table.Read(new(output)))
                : throw new FormulaException(name.Position, $"{name.Description} is a list. {Output.ListAdvice(name.Text)}");
        }

        Token index = Advance();
        int most = length ?? Output.LongestList;
        return int.TryParse(index.Text, CultureInfo.InvariantCulture, out int item) && item >= 1 && item <= most
            ? builder.Named(table.Read(new(output, ReadKind.Item, item - 1)))
            : throw new FormulaException(
                index.Position, $"a place in the list {name.Description} is a whole number from 1 to {UserText.Count(most)}.");
    }

    /// <summary>Null unless the call is the sum, min or max of one output alone.</summary>
    private Operand? ReadList(Token function)
    {
        ReadKind? kind = function.Text switch { "sum" => ReadKind.Sum, "min" => ReadKind.Min, "max" => ReadKind.Max, _ => null };
        if (kind is null || table is null)
        {
            return null;
        }

        Lexer ahead = lexer.Copy();
        Token name = ahead.Next();
        if (name.Kind is not (TokenKind.Word or TokenKind.BracketedName) || table.FindOutput(name.Text) is not { } output
            || !ahead.Next().Is(")"))
        {
            return null;
        }

        // Past the parenthesis, the name and the other parenthesis.
        _ = (Advance(), Advance(), Advance());
        return IsOutsideStatistics
            ? throw Random(name, "is an output of the simulator")
            : builder.Named(table.Read(new(output, kind.Value)));
    }
}
