namespace Sastro.Core.Solving;

/// <summary>The values that a discrete variable may take, in the user's units.</summary>
internal sealed class Grid
{
    /// <summary>Within these sizes a step is added in decimal, so that 1 + 3 × 0.05 is 1.15 and not 1.1500000000000001.</summary>
    private const double LeastDecimal = 1e-13;
    private const double MostDecimal = 1e14;
    private readonly Variable variable;
    private readonly double first;
    private readonly double last;

    /// <param name="variable">A discrete one. Its start is on the grid, but its bounds need not be.</param>
    public Grid(Variable variable)
    {
        this.variable = variable;
        (first, last) = variable.Values is { } values ? (0, values.Length - 1)
            : (variable.Min is { } min ? Inside(min, 1) : -MostDecimal, variable.Max is { } max ? Inside(max, -1) : MostDecimal);
        if (variable is { Log: true, Step: not null })
        {
            // Searching by ratios keeps the sign.
            (first, last) = variable.Start > 0
                ? (Math.Max(first, Inside(double.Epsilon, 1)), last)
                : (first, Math.Min(last, Inside(-double.Epsilon, -1)));
        }
    }

    /// <summary>The value so many places from the one that is nearest to the given, or the grid's end.</summary>
    public double Nearest(double value, long places = 0) =>
        At(Math.Clamp(Math.Clamp(PlaceOf(value), first, last) + places, first, last));

    private double PlaceOf(double value)
    {
        if (variable.Values is not { } values)
        {
            return Math.Round((value - variable.Start) / variable.Step!.Value);
        }

        int found = Array.BinarySearch(values, value);
        int above = found >= 0 ? found : Math.Min(~found, values.Length - 1);
        return above > 0 && value - values[above - 1] < values[above] - value ? above - 1 : above;
    }

    private double At(double place)
    {
        if (variable.Values is { } values)
        {
            return values[(int)place];
        }

        (double start, double step) = (variable.Start, variable.Step!.Value);
        bool isDecimal = place != 0 && !(double.IsInteger(start) && double.IsInteger(step)) && step > LeastDecimal
            && Math.Abs(start) + Math.Abs(place * step) < MostDecimal && (double)(decimal)start == start
                && (double)(decimal)step == step;
        return isDecimal ? (double)((decimal)start + ((decimal)place * (decimal)step)) + 0.0 : start + (place * step) + 0.0;
    }

    /// <summary>The place that is nearest to a bound, on its inner side.</summary>
    private double Inside(double bound, int side)
    {
        double place = Math.Clamp(PlaceOf(bound), -MostDecimal, MostDecimal);
        return side * (At(place) - bound) < 0 ? place + side : place;
    }
}
