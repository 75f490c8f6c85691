using Sastro.Core.Distributions;

namespace Sastro.Core.Aims;

/// <summary>An operation's value, and its derivatives by its first two operands.</summary>
internal readonly record struct Derivatives(double Value, double X = 0, double Y = 0, double XX = 0, double XY = 0, double YY = 0)
{
    /// <param name="operation">Any with operands but <see cref="Operation.Select"/>. Steps and comparisons count as flat.</param>
    /// <param name="x">Its first operand.</param>
    /// <param name="y">Its second.</param>
    /// <param name="rounding">The width over which the kink of abs, min or max is rounded off.</param>
    public static Derivatives Of(Operation operation, double x, double y, double rounding)
    {
        double value = operation.Apply(x, y);
        return operation switch
        {
            Operation.Add => new(value, 1, 1),
            Operation.Subtract => new(value, 1, -1),
            Operation.Multiply => new(value, y, x, XY: 1),
            Operation.Divide => new(value, 1 / y, -value / y, 0, -1 / y / y, 2 * value / y / y),
            Operation.Power => Power(value, x, y),
            Operation.Min or Operation.Max => Extreme(operation == Operation.Max ? 1 : -1, x, y, rounding),
            Operation.Abs => Abs(x, rounding),
            Operation.Negate => new(value, -1),
            Operation.Sqrt => new(value, 0.5 / value, XX: -0.25 / value / x),
            Operation.Exp => new(value, value, XX: value),
            Operation.Log => new(value, 1 / x, XX: -1 / x / x),
            Operation.Log10 => new(value, 1 / x / Portable.Log(10), XX: -1 / x / x / Portable.Log(10)),
            Operation.Sin => new(value, Portable.Cos(x), XX: -value),
            Operation.Cos => new(value, -Portable.Sin(x), XX: -value),
            Operation.Tan => new(value, 1 + (value * value), XX: 2 * value * (1 + (value * value))),
            Operation.Atan => new(value, 1 / (1 + (x * x)), XX: -2 * x / Portable.Pow(1 + (x * x), 2)),
            Operation.Tanh => new(value, 1 - (value * value), XX: -2 * value * (1 - (value * value))),
            Operation.NormalCdf => new(value, Density(x), XX: -x * Density(x)),
            Operation.LogGamma => ByDifferences(operation, value, x),
            _ => new(value),
        };
    }

    private static double Density(double x) => Portable.Exp(StandardNormal.LogDensity(x));

    private static Derivatives Power(double value, double x, double y)
    {
        double log = x > 0 ? Portable.Log(x) : 0;
        double lower = y == 2 ? x : Portable.Pow(x, y - 1);
        double bend = y == 2 ? 2 : y == 1 ? 0 : y * (y - 1) * Portable.Pow(x, y - 2);
        return new(value, y * lower, value * log, bend, lower * (1 + (y * log)), value * log * log);
    }

    private static Derivatives Abs(double x, double rounding) => double.Hypot(x, rounding) is > 0 and var root
        ? new(root, x / root, XX: rounding / root * (rounding / root) / root)
        : new(Math.Abs(x));

    private static Derivatives Extreme(int sign, double x, double y, double rounding)
    {
        Derivatives gap = Abs(x - y, rounding);
        double value = (sign > 0 ? Math.Max(x, y) : Math.Min(x, y)) + (sign * (gap.Value - Math.Abs(x - y)) / 2);
        (double slope, double bend) = (sign * gap.X / 2, sign * gap.XX / 2);
        return new(value, 0.5 + slope, 0.5 - slope, bend, -bend, bend);
    }

    private static Derivatives ByDifferences(Operation operation, double value, double x)
    {
        double step = 1e-4 * Math.Abs(x);
        (double up, double down) = (operation.Apply(x + step, 0), operation.Apply(x - step, 0));
        return new(value, (up - down) / (2 * step), XX: (up - (2 * value) + down) / (step * step));
    }
}
