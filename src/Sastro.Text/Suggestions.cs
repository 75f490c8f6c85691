namespace Sastro.Text;

/// <summary>Words the error for a key or name that is not among the known ones.</summary>
internal static class Suggestions
{
    private const int LongestCompared = 64;

    /// <summary>Names the word, the nearest choice if one is near, and the choices.</summary>
    public static string Unknown(string kind, string word, IEnumerable<string> choices)
    {
        string[] known = [.. choices];
        string suggestion = Nearest(word, known) is { } nearest ? $" Did you mean {UserText.Quote(nearest)}?" : "";
        string list = UserText.List(known.Select(choice => UserText.Escape(UserText.Shorten(choice, LongestCompared))));
        return $"unknown {kind} {UserText.Quote(word)}.{suggestion} The choices are: {list}.";
    }

    public static string? Nearest(string word, string[] choices)
    {
        if (word.Length is 0 or > LongestCompared)
        {
            return null;
        }

        string typed = word.ToUpperInvariant();
        int tolerance = Math.Max(1, (word.Length + 2) / 3);
        return choices
            .Where(choice => choice.Length <= LongestCompared)
            .Select(choice => (Text: choice, Upper: choice.ToUpperInvariant()))
            .Select(choice => (choice.Text, Edits: Edits(typed, choice.Upper), Extends: OneStartsTheOther(typed, choice.Upper)))
            .Where(choice => choice.Edits <= tolerance || choice.Extends)
            .OrderBy(choice => choice.Edits)
            .Select(choice => choice.Text)
            .FirstOrDefault();
    }

    private static bool OneStartsTheOther(string first, string second) =>
        first.AsSpan().CommonPrefixLength(second) is >= 3 and var shared && shared == Math.Min(first.Length, second.Length);

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.</summary>
    private static int Edits(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int changed = edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                int least = Math.Min(changed, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                bool swapped = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
                edits[i, j] = swapped ? Math.Min(least, edits[i - 2, j - 2] + 1) : least;
            }
        }

        return edits[from.Length, to.Length];
    }
}
