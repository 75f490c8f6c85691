using System.Text.RegularExpressions;

namespace Sastro.Text;

/// <summary>A database's URL can end up in a message by a slip of the user's, such as a forgotten option before it.</summary>
internal static partial class Passwords
{
    public const string Mask = "[secret]";

    public static string Hide(string text) => text.Contains("postgres", StringComparison.OrdinalIgnoreCase)
        ? InQuery().Replace(BeforeHost().Replace(text, $"$1{Mask}@"), $"$1{Mask}")
        : text;

    // One slash counts too, since a URL that was taken for a path has lost the other.
    [GeneratedRegex(@"(postgres(?:ql)?:/+[^:/\s]*:)\S*@", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BeforeHost();

    [GeneratedRegex(@"([?&]password=)[^&\s]*", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex InQuery();
}
