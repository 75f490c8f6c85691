using MathNet.Numerics;
using Sastro.Core.Distributions;

namespace Sastro.Modeling.Formulas;

/// <summary>A function that formulas may call. One that folds takes two or more arguments, pair by pair.</summary>
internal sealed record Function(string Name, Kernel Kernel, int Arguments = 1, bool Folds = false)
{
    public static IReadOnlyList<Function> All { get; } =
    [
        new("if", Operators.Select, Arguments: 3),
        new("min", Operators.Min, Arguments: 2, Folds: true),
        new("max", Operators.Max, Arguments: 2, Folds: true),
        new("abs", Operators.Abs),
        new("sqrt", Operators.Sqrt),
        new("exp", Operators.Exp),
        new("log", Operators.Log),
        new("log10", new ElementKernel((x, _) => Math.Log10(x))),
        new("sin", new ElementKernel((x, _) => Math.Sin(x))),
        new("cos", new ElementKernel((x, _) => Math.Cos(x))),
        new("tan", new ElementKernel((x, _) => Math.Tan(x))),
        new("atan", new ElementKernel((x, _) => Math.Atan(x))),
        new("tanh", new ElementKernel((x, _) => Math.Tanh(x))),
        new("floor", new ElementKernel((x, _) => Math.Floor(x))),
        new("ceil", new ElementKernel((x, _) => Math.Ceiling(x))),
        new("lgamma", new ElementKernel((x, _) => LogGamma(x))),
        new("normcdf", new ElementKernel((x, _) => double.IsNaN(x) ? x : StandardNormal.Cdf(x))),
    ];

    public string Usage => (Folds, Arguments) switch
    {
        (true, _) => $"{Name} takes two or more arguments",
        (_, 1) => $"{Name} takes one argument",
        _ => $"{Name} takes a condition and two values",
    };

    /// <summary>log |Γ(x)|, as in C. Math.NET's own gives NaN at infinity and wherever Γ is negative.</summary>
    private static double LogGamma(double x) => x switch
    {
        _ when double.IsInfinity(x) || (x <= 0 && double.IsInteger(x)) => double.PositiveInfinity,
        < 0 => Math.Log(Math.PI / Math.Abs(double.SinPi(x))) - SpecialFunctions.GammaLn(1 - x),
        _ => SpecialFunctions.GammaLn(x),
    };
}
