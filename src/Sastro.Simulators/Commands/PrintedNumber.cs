using System.Globalization;
using System.Text.RegularExpressions;
using Sastro.Core;

namespace Sastro.Simulators.Commands;

/// <summary>Reads a number as programs print it, and says what is wrong with one that could be misread.</summary>
internal static partial class PrintedNumber
{
    /// <summary>The finite value, or else NaN. Fortran's exponents are understood; a comma never is.</summary>
    public static double Read(string text)
    {
        // Fortran drops the letter to make room for a third digit: 0.25-120.
        text = BareExponent().IsMatch(text) ? text.Insert(text.Length - 4, "e") : text;
        return Plain().IsMatch(text)
            && double.Parse(
                text.Replace('D', 'e').Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture) is var value
            && double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>
    /// All the digits. A whole number gets no point and no exponent, so that a program may read it as an integer.
    /// </summary>
    public static string Write(double value) => double.IsInteger(value) && Math.Abs(value) < long.MaxValue
        ? value.ToString("F0", CultureInfo.InvariantCulture)
        : ExactDoubleConverter.Format(value);

    /// <summary>As <see cref="Read"/>, with 1 and 0 for true and false.</summary>
    public static double ReadOrFlag(string text) => bool.TryParse(text, out bool flag) ? flag ? 1 : 0 : Read(text);

    /// <summary>Cuts a line at blanks and semicolons, and at commas that cannot be decimal marks.</summary>
    public static string[] Split(string line)
    {
        string[] words = [.. Separator().Split(line).Where(word => word.Length > 0)];
        return words is [var one] && (one.Contains('.', StringComparison.Ordinal) || one.Count(',') > 1) ? one.Split(',') : words;
    }

    /// <summary>Why a text is no value, to follow "the value".</summary>
    public static string Fault(string text) =>
        WithComma().IsMatch(text) ? "has a comma. Print numbers with a decimal point and no grouping"
        : text.StartsWith("**", StringComparison.Ordinal) ? "is an overflow of its field. Print the number in a wider format"
        : NotFinite().IsMatch(text) || (Plain().IsMatch(text) && double.IsNaN(Read(text))) ? "is not a finite number"
        : Plain().IsMatch(text) ? "is not written as JSON wants it, like 0.5 or 1.0E+02"
        : "is not a number";

    [GeneratedRegex(@"^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][+-]?[0-9]+)?\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"^[+-]?([0-9]+\.[0-9]*|\.[0-9]+)[+-][0-9]{3}\z")]
    private static partial Regex BareExponent();

    [GeneratedRegex(@",?[\s;]+|,\z")]
    private static partial Regex Separator();

    [GeneratedRegex(@"^[+-]?[0-9.]+,[0-9]")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[+-]?(nan|inf|infinity)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotFinite();
}
