using System.Globalization;
using System.Text.RegularExpressions;

namespace Sastro.Text;

/// <summary>Reads times such as 90m and 1h30m.</summary>
internal static partial class Durations
{
    public const string Rule = "a time with a unit of s, m, h or d, such as 90m, from 1s to 365d";
    private const double Year = 365 * 86400;

    /// <summary>Null unless the text follows the <see cref="Rule"/>.</summary>
    public static double? Seconds(string text)
    {
        Match match = Parts().Match(text);
        double seconds = match.Groups["count"].Captures.Zip(match.Groups["unit"].Captures).Sum(part =>
            double.Parse(part.First.Value, CultureInfo.InvariantCulture)
            * char.ToLowerInvariant(part.Second.Value[0]) switch { 's' => 1, 'm' => 60, 'h' => 3600, _ => 86400 });
        return seconds is >= 1 and <= Year ? seconds : null;
    }

    [GeneratedRegex(@"\A(\s*(?<count>[0-9]{1,9}(\.[0-9]{1,9})?)\s*(?<unit>s|sec|m|min|h|d)){1,4}\s*\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Parts();
}
