using System.Text.Json;

namespace Sastro.Core;

/// <summary>Spells names and users' text for messages.</summary>
internal static class Words
{
    /// <summary>An enum's name as run files and results spell it, such as <c>light-tails</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
