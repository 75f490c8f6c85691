using System.Globalization;

namespace Sastro.Reports.Plots;

/// <summary>
/// An axis from the position <see cref="Low"/> to <see cref="High"/>, with a round tick at each whole one. The plot library
/// sees only positions, so a constant, 1e300 and a range that is tiny beside its offset are all dealt with here.
/// </summary>
internal sealed record Scale(bool IsLog, double First, double Step, double Low, double High)
{
    private const int MostTicks = 6;

    /// <summary>Logarithmic if the values span two decades and none is negative. A zero then lies on the axis' end.</summary>
    public static Scale Fit(IEnumerable<double> values, bool mayBeLog)
    {
        double[] all = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double most) = (all.Min(), all.Max());
        double leastPositive = all.Where(value => value > 0).DefaultIfEmpty(most).Min();
        if (mayBeLog && least >= 0 && most > 0 && most / leastPositive >= 100)
        {
            (double low, double high) = (Math.Log10(leastPositive), Math.Log10(most));
            double decades = Math.Ceiling((high - low) / (MostTicks + 1));

            // Going on to the next ticks could leave a third of the plot empty.
            double start = Math.Floor(low / decades);
            return new(true, start, decades, (low / decades) - start, (high / decades) - start);
        }

        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        double rough = (most / MostTicks) - (least / MostTicks);
        if (rough <= Math.Max(1e-14 * size, 1e-300))
        {
            rough = size > 1e-290 ? size / 20 : 0.5;
            (least, most) = (least - rough, most + rough);
        }

        double decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        double first = Math.Floor((least / step) + 1e-9);
        return new(false, first, step, 0, Math.Max(1, Math.Ceiling((most / step) - 1e-9) - first));
    }

    public double PositionOf(double value) =>
        Math.Clamp(((IsLog ? Math.Log10(Math.Max(0, value)) : value) / Step) - First, Low, High);

    public string LabelOf(double position)
    {
        double tick = (First + Math.Round(position)) * Step;
        if (IsLog)
        {
            return tick is >= -3 and <= 5 ? Plain(Math.Pow(10, tick)) : FormattableString.Invariant($"1e{tick}");
        }

        // Every tick of an axis is written the same way.
        double largest = Math.Max(Math.Abs(First), Math.Abs(First + High)) * Step;
        return (largest >= 1e-3 && Step < 1e6) || tick == 0 ? Plain(tick)
            : tick.ToString("0.##############e0", CultureInfo.InvariantCulture);
    }

    private static string Plain(double value) => (value + 0.0).ToString("#,0.################", CultureInfo.InvariantCulture);
}
