using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Sastro.Simulators.Files;

/// <summary>One of C's formats for a number, such as <c>%10.4f</c>.</summary>
internal sealed partial record NumberFormat(string Flags, int Width, int? Precision, char Kind)
{
    public static NumberFormat? Parse(string text) => Shape().Match(text) is { Success: true, Groups: var parts }
        ? new(parts[1].Value, Whole(parts[2].Value), parts[3].Success ? Whole(parts[3].Value) : null, parts[4].Value[0])
        : null;

    public string Write(double value)
    {
        bool isWhole = Kind is 'd' or 'i';
        value = isWhole ? Math.Round(value, MidpointRounding.AwayFromZero) : value;
        string digits = char.ToLowerInvariant(Kind) switch
        {
            'f' => Fixed(Math.Abs(value), Precision ?? 6),
            'e' => Scientific(Math.Abs(value), Precision ?? 6),
            'g' => General(Math.Abs(value), Math.Max(1, Precision ?? 6)),
            _ => Fixed(Math.Abs(value), 0).PadLeft(Precision ?? 0, '0'),
        };
        if (Has('#') && !isWhole && !digits.Contains('.', StringComparison.Ordinal))
        {
            digits = digits.Insert(digits.IndexOf('e', StringComparison.Ordinal) is >= 0 and int e ? e : digits.Length, ".");
        }

        digits = char.IsUpper(Kind) ? digits.ToUpperInvariant() : digits;
        string sign = value < 0 ? "-" : Has('+') ? "+" : Has(' ') ? " " : "";
        return Has('-') ? (sign + digits).PadRight(Width)
            : Has('0') ? sign + digits.PadLeft(Math.Max(0, Width - sign.Length), '0')
            : (sign + digits).PadLeft(Width);
    }

    private static int Whole(string digits) => digits.Length == 0 ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);

    private static string Fixed(double value, int decimals) =>
        value.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);

    /// <summary>.NET gives an exponent three digits, and C at least two.</summary>
    private static string Scientific(double value, int decimals) =>
        value.ToString(Invariant($"e{decimals}"), CultureInfo.InvariantCulture) is var text && text[^3] == '0'
            ? text.Remove(text.Length - 3, 1)
            : text;

    [GeneratedRegex(@"^%([-+ 0#]*)([0-9]{0,3})(?:\.([0-9]{0,2}))?l?([dieEfFgG])\z")]
    private static partial Regex Shape();

    [GeneratedRegex(@"(?:\.0*|(\.[0-9]*[1-9])0*)(?=e|\z)")]
    private static partial Regex LastZeros();

    private bool Has(char flag) => Flags.Contains(flag, StringComparison.Ordinal);

    private string General(double value, int digits)
    {
        string text = Scientific(value, digits - 1);
        int exponent = Whole(text.Split('e')[1]);
        text = exponent < -4 || exponent >= digits ? text : Fixed(value, digits - 1 - exponent);
        return Has('#') ? text : LastZeros().Replace(text, "$1");
    }
}
