using Sastro.Core.Aims;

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
        new("log10", new ElementKernel(Operation.Log10)),
        new("sin", new ElementKernel(Operation.Sin)),
        new("cos", new ElementKernel(Operation.Cos)),
        new("tan", new ElementKernel(Operation.Tan)),
        new("atan", new ElementKernel(Operation.Atan)),
        new("tanh", new ElementKernel(Operation.Tanh)),
        new("floor", new ElementKernel(Operation.Floor)),
        new("ceil", new ElementKernel(Operation.Ceil)),
        new("round", new ElementKernel(Operation.Round)),
        new("lgamma", new ElementKernel(Operation.LogGamma)),
        new("normcdf", new ElementKernel(Operation.NormalCdf)),
    ];

    public string Usage => (Folds, Arguments) switch
    {
        (true, _) => $"{Name} takes two or more arguments",
        (_, 1) => $"{Name} takes one argument",
        _ => $"{Name} takes a condition and two values",
    };
}
