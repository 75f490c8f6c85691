namespace Sastro.Core.Distributions;

/// <summary>A closed interval, whose ends may be infinite.</summary>
internal readonly record struct Window(double Low, double High)
{
    public static Window Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Window NonNegative => new(0, double.PositiveInfinity);

    /// <summary>The same window with infinite ends moved to the largest doubles.</summary>
    public Window Finite => Intersect(new Window(double.MinValue, double.MaxValue));

    public bool Contains(double value) => Low <= value && value <= High;

    public Window Intersect(Window other) => new(Math.Max(Low, other.Low), Math.Min(High, other.High));

    public double Clamp(double value) => Math.Min(Math.Max(value, Low), High);
}
