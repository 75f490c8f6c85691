using System.Numerics;
using Sastro.Core.Aims;
using Doubles = System.Numerics.Vector<double>;

namespace Sastro.Modeling.Formulas;

/// <summary>The arithmetic of formulas. None of it turns a NaN into a number, so a failed draw stays failed.</summary>
internal static class Operators
{
    public static readonly Kernel Add = new VectorKernel<Sum>(Operation.Add);
    public static readonly Kernel Subtract = new VectorKernel<Difference>(Operation.Subtract);
    public static readonly Kernel Multiply = new VectorKernel<Product>(Operation.Multiply);
    public static readonly Kernel Divide = new VectorKernel<Quotient>(Operation.Divide);
    public static readonly Kernel Negate = new VectorKernel<Negative>(Operation.Negate);
    public static readonly Kernel Abs = new VectorKernel<Magnitude>(Operation.Abs);
    public static readonly Kernel Sqrt = new VectorKernel<Root>(Operation.Sqrt);
    public static readonly Kernel Exp = new VectorKernel<Exponential>(Operation.Exp);
    public static readonly Kernel Log = new VectorKernel<Logarithm>(Operation.Log);
    public static readonly Kernel Min = new VectorKernel<Smaller>(Operation.Min);
    public static readonly Kernel Max = new VectorKernel<Larger>(Operation.Max);
    public static readonly Kernel Less = new VectorKernel<IsLess>(Operation.Less);
    public static readonly Kernel LessOrEqual = new VectorKernel<IsAtMost>(Operation.LessOrEqual);
    public static readonly Kernel Equal = new VectorKernel<IsEqual>(Operation.Equal);
    public static readonly Kernel NotEqual = new VectorKernel<IsUnequal>(Operation.NotEqual);
    public static readonly Kernel Select = new SelectKernel();
    public static readonly Kernel Power = new ElementKernel(Operation.Power);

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
