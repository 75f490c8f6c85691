using System.Globalization;
using System.Text.RegularExpressions;

namespace Sastro.Simulators.Commands;

/// <summary>Reads a number as programs print it, and says what is wrong with one that could be misread.</summary>
internal static partial class PrintedNumber
{
    /// <summary>The finite value, or else NaN. Fortran's D for an exponent is understood; a comma never is.</summary>
    public static double Read(string text) =>
        Plain().IsMatch(text)
        && double.Parse(text.Replace('D', 'e').Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture) is var value
        && double.IsFinite(value) ? value : double.NaN;

    /// <summary>Why a text is no value, to follow "the value".</summary>
    public static string Fault(string text) =>
        WithComma().IsMatch(text) ? "has a comma. Print numbers with a decimal point and no grouping"
        : NotFinite().IsMatch(text) || (Plain().IsMatch(text) && double.IsNaN(Read(text))) ? "is not a finite number"
        : Plain().IsMatch(text) ? "is not written as JSON wants it, like 0.5 or 1.0E+02"
        : "is not a number";

    [GeneratedRegex(@"^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][+-]?[0-9]+)?\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"^[+-]?[0-9.]+,[0-9]")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[+-]?(nan|inf|infinity)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotFinite();
}
