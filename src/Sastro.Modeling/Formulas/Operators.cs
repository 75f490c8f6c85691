using System.Numerics;
using Sastro.Core;
using Doubles = System.Numerics.Vector<double>;

namespace Sastro.Modeling.Formulas;

/// <summary>The arithmetic of formulas. None of it turns a NaN into a number, so a failed draw stays failed.</summary>
internal static class Operators
{
    public static readonly Kernel Add = new VectorKernel<Sum>();
    public static readonly Kernel Subtract = new VectorKernel<Difference>();
    public static readonly Kernel Multiply = new VectorKernel<Product>();
    public static readonly Kernel Divide = new VectorKernel<Quotient>();
    public static readonly Kernel Negate = new VectorKernel<Negative>();
    public static readonly Kernel Abs = new VectorKernel<Magnitude>();
    public static readonly Kernel Sqrt = new VectorKernel<Root>();
    public static readonly Kernel Exp = new VectorKernel<Exponential>();
    public static readonly Kernel Log = new VectorKernel<Logarithm>();
    public static readonly Kernel Min = new VectorKernel<Smaller>();
    public static readonly Kernel Max = new VectorKernel<Larger>();
    public static readonly Kernel Less = new VectorKernel<IsLess>();
    public static readonly Kernel LessOrEqual = new VectorKernel<IsAtMost>();
    public static readonly Kernel Equal = new VectorKernel<IsEqual>();
    public static readonly Kernel NotEqual = new VectorKernel<IsUnequal>();
    public static readonly Kernel Select = new SelectKernel();

    // Math.Pow alone gives 1 for NaN^0 and 1^NaN.
    public static readonly Kernel Power =
        new ElementKernel((x, y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : Math.Pow(x, y));

    /// <summary>1 or 0, or NaN (all bits set) where either side is NaN.</summary>
    private static Doubles Flag(Vector<long> holds, Doubles x, Doubles y) =>
        (Vector.AsVectorDouble(holds) & Doubles.One) | Vector.IsNaN(x) | Vector.IsNaN(y);

    private readonly struct Exponential : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => LaneMath.Exp(first);
    }

    private readonly struct Logarithm : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => LaneMath.Log(first);
    }

    private readonly struct Sum : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => first + second;
    }

    private readonly struct Difference : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => first - second;
    }

    private readonly struct Product : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => first * second;
    }

    private readonly struct Quotient : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => first / second;
    }

    private readonly struct Negative : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => first ^ new Doubles(-0.0);
    }

    private readonly struct Magnitude : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Vector.Abs(first);
    }

    private readonly struct Root : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Vector.SquareRoot(first);
    }

    private readonly struct Smaller : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Vector.Min(first, second);
    }

    private readonly struct Larger : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Vector.Max(first, second);
    }

    private readonly struct IsLess : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Flag(Vector.LessThan(first, second), first, second);
    }

    private readonly struct IsAtMost : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Flag(Vector.LessThanOrEqual(first, second), first, second);
    }

    private readonly struct IsEqual : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Flag(Vector.Equals(first, second), first, second);
    }

    private readonly struct IsUnequal : IVectorOperation
    {
        public static Doubles Apply(Doubles first, Doubles second) => Flag(~Vector.Equals(first, second), first, second);
    }
}
