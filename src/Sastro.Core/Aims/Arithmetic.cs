using Sastro.Core.Distributions;

namespace Sastro.Core.Aims;

/// <summary>The operations of formulas, on single numbers. None turns a NaN into a number.</summary>
internal static class Arithmetic
{
    public static int Operands(this Operation operation) => operation switch
    {
        <= Operation.Statistic => 0,
        < Operation.Select => 2,
        Operation.Select => 3,
        _ => 1,
    };

    public static double Apply(this Operation operation, double x, double y, double z = 0) => operation switch
    {
        Operation.Add => x + y,
        Operation.Subtract => x - y,
        Operation.Multiply => x * y,
        Operation.Divide => x / y,

        // A power alone gives 1 for NaN^0 and 1^NaN.
        Operation.Power => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : y == 2 ? x * x : Portable.Pow(x, y),
        Operation.Min => Math.Min(x, y),
        Operation.Max => Math.Max(x, y),
        Operation.Less => Flag(x < y, x, y),
        Operation.LessOrEqual => Flag(x <= y, x, y),
        Operation.Equal => Flag(x == y, x, y),
        Operation.NotEqual => Flag(x != y, x, y),
        Operation.Select => double.IsNaN(x) ? x : x == 0 ? z : y,
        Operation.Negate => -x,
        Operation.Abs => Math.Abs(x),
        Operation.Sqrt => Math.Sqrt(x),
        Operation.Exp => Portable.Exp(x),
        Operation.Log => Portable.Log(x),
        Operation.Log10 => Portable.Log10(x),
        Operation.Sin => Portable.Sin(x),
        Operation.Cos => Portable.Cos(x),
        Operation.Tan => Portable.Tan(x),
        Operation.Atan => Portable.Atan(x),
        Operation.Tanh => Portable.Tanh(x),
        Operation.Floor => Math.Floor(x),
        Operation.Ceil => Math.Ceiling(x),
        Operation.Round => Math.Round(x, MidpointRounding.AwayFromZero),
        Operation.LogGamma => LogGamma(x),
        Operation.NormalCdf => double.IsNaN(x) ? x : StandardNormal.Cdf(x),
        _ => throw new ArgumentOutOfRangeException(nameof(operation), operation, "It takes no operands."),
    };

    private static double Flag(bool holds, double x, double y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : holds ? 1 : 0;

    /// <summary>log |Γ(x)|, as in C. It is infinite at the poles.</summary>
    private static double LogGamma(double x) => x switch
    {
        _ when double.IsInfinity(x) || (x <= 0 && double.IsInteger(x)) => double.PositiveInfinity,
        < 0 => Portable.Log(Math.PI / Math.Abs(Portable.Sin(Math.PI * (x - Math.Round(x))))) - Portable.LogGamma(1 - x),
        _ => Portable.LogGamma(x),
    };
}
