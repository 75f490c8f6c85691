using System.Text.Json;
using Sastro.Modeling.Formulas;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>
/// Finds the outputs of a file that lists none: the names that its aim, constraints and fit use and nothing defines. What is
/// malformed is passed over here, since the reader of that part says more about it.
/// </summary>
internal static class ImpliedOutputs
{
    /// <summary>A list such as <c>outputs</c> holds, or null for just the one number <c>value</c>.</summary>
    public static Node? Of(Node root, IEnumerable<string> columns)
    {
        string[] defined =
            [.. Members("variables", "name"), .. Members("inputs", "name"), .. Members("derived", "name"), .. columns];
        bool hasAim = AimReader.Find(root) is not null;
        Node?[] formulas = [root.Find("minimize"), root.Find("maximize"), .. root.Find("constraints")?.Children ?? []];
        IEnumerable<string> used =
        [
            .. hasAim ? [] : (string[])[Output.Value.Name],
            .. Members("fit", "output"),
            .. Texts(formulas).SelectMany(formula => NamesIn(formula, defined)),
        ];
        string[] names = [.. used.Except(defined).Where(name => !string.IsNullOrWhiteSpace(name))];
        return names.Length == 0 || (!hasAim && names.Length == 1)
            ? null
            : JsonText.Parse($"[{string.Join(", ", names.Select(name => $"\"{JsonEncodedText.Encode(name)}\""))}]", "outputs");

        IEnumerable<string> Members(string list, string key) =>
            Texts((root.Find(list)?.Children ?? []).Select(entry => entry.Find(key)));
    }

    private static IEnumerable<string> Texts(IEnumerable<Node?> nodes) =>
        nodes.Where(node => node?.Kind == JsonTokenType.String).Select(node => node!.Text);

    private static IEnumerable<string> NamesIn(string formula, string[] defined)
    {
        List<Token> tokens = Tokens(formula);
        Stack<bool> inStatistic = [];
        for (int i = 0; i < tokens.Count; i++)
        {
            Token token = tokens[i];
            bool isInside = inStatistic.TryPeek(out bool inside) && inside;
            bool isCall = i + 1 < tokens.Count && tokens[i + 1].Is("(");

            // In flow[1], the brackets touch a name and hold a place.
            bool isName = token is { Kind: TokenKind.Word, Text: not "pi" } || (token.Kind == TokenKind.BracketedName
                && !(i > 0 && tokens[i - 1].Kind is TokenKind.Word or TokenKind.BracketedName));
            if (token.Is("("))
            {
                inStatistic.Push(isInside || (i > 0 && StatisticTable.Kinds.ContainsKey(tokens[i - 1].Text)));
            }
            else if (token.Is(")"))
            {
                inStatistic.TryPop(out _);
            }
            else if (isName && !isCall && (isInside || Suggestions.Nearest(token.Text, defined) is null))
            {
                // Outside a statistic it is a slip either way. The error should then suggest the near name, or else mean(…).
                yield return token.Text;
            }
        }
    }

    private static List<Token> Tokens(string formula)
    {
        (Lexer lexer, List<Token> tokens) = (new(formula), []);
        try
        {
            for (Token token; (token = lexer.Next()).Kind != TokenKind.End;)
            {
                tokens.Add(token);
            }
        }
        catch (FormulaException)
        {
            // The formula's reader stops at the same sign, and names its place.
        }

        return tokens;
    }
}
