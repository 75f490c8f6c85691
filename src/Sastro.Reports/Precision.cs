using System.Globalization;

namespace Sastro.Reports;

/// <summary>The last decimal place that is worth writing, so that numbers which are read together are written alike.</summary>
/// <param name="Place">Its power of ten: -2 writes hundredths.</param>
internal readonly record struct Precision(int Place)
{
    private const int MostDecimals = 6;
    private const int MostDigits = 17;
    private const double LargestPlain = 1e12;

    /// <summary>The place of the last of so many significant digits of a size.</summary>
    public static Precision Of(double size, int digits)
    {
        // To two digits 0.999 is 1.0, and not 1.00.
        double roundedUp = Math.Min(Math.Abs(size) / (1 - (0.5 * Math.Pow(10, -digits))), double.MaxValue);
        return new((size == 0 ? 0 : (int)Math.Floor(Math.Log10(roundedUp))) - digits + 1);
    }

    /// <summary>How many significant digits a value has when it is written down to this place.</summary>
    public int DigitsOf(double value) => Math.Min(Of(value, MostDigits).Place + MostDigits - Place, MostDigits);

    public Precision OrFiner(Precision? other) => other?.Place < Place ? other.Value : this;

    public Precision OrCoarser(Precision? other) => other?.Place > Place ? other.Value : this;

    /// <summary>As a run file takes it.</summary>
    public string Write(double value) => Write(value, 'F');

    /// <summary>With commas between the thousands, for a figure that is only read.</summary>
    public string Grouped(double value) => Write(value, 'N');

    private string Write(double value, char format)
    {
        if (!double.IsFinite(value))
        {
            return Figures.Number(value);
        }

        bool isTiny = Place < -MostDecimals && Math.Abs(value) < 1e-3;
        if (isTiny || Math.Abs(value) >= LargestPlain)
        {
            int digits = DigitsOf(value);
            return value == 0 || digits < 1 ? "0"
                : value.ToString($"0.{new string('0', digits - 1)}e+00", CultureInfo.InvariantCulture);
        }

        double unit = Math.Pow(10, Math.Clamp(Place, 0, 300));
        string text = (Place > 0 ? Math.Round(value / unit) * unit : value)
            .ToString($"{format}{Math.Clamp(-Place, 0, MostDigits)}", CultureInfo.InvariantCulture);

        // What rounds to zero has no sign.
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }
}
