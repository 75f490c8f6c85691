using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Sastro.Contracts;

/// <summary>Run ids are safe as they stand in a path, a blob name, a metric label and a shell.</summary>
internal static partial class RunIds
{
    public const string Rule =
        "up to 100 letters, digits, dots, dashes and underscores, starting with a letter or a digit and not ending in a dot";

    public static bool IsValid(string id) => Valid().IsMatch(id);

    /// <summary>The problem's name as far as it fits the rule, and a random ending.</summary>
    public static string From(string name) => $"{Slug(name)}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";

    public static string Slug(string name)
    {
        string slug = Unsafe().Replace(name, "-").Trim('-').ToLowerInvariant();
        return slug.Length == 0 ? "run" : slug[..Math.Min(slug.Length, 32)].TrimEnd('-');
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,99}(?<!\.)\z")]
    private static partial Regex Valid();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Unsafe();
}
