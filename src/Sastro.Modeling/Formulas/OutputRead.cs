using Sastro.Text;

namespace Sastro.Modeling.Formulas;

internal enum ReadKind
{
    /// <summary>An output that is one number.</summary>
    Number,

    /// <summary>One number of a list.</summary>
    Item,
    Sum,
    Min,
    Max,
}

/// <summary>How a formula turns one output of a call into one number.</summary>
/// <param name="Output">Its place among the simulator's outputs.</param>
/// <param name="Kind">What is taken of it.</param>
/// <param name="Item">The place in the list, from 0.</param>
internal readonly record struct OutputRead(int Output, ReadKind Kind = ReadKind.Number, int Item = 0);

/// <summary>An output that a problem lists.</summary>
/// <param name="Name">What the simulator and formulas call it.</param>
/// <param name="Length">The length of its list, if the problem states one.</param>
internal sealed record Output(string Name, int? Length = null)
{
    public const int MostOutputs = 1000;
    public const int LongestList = 10_000;

    /// <summary>So many numbers, printed in full, still fit one reply.</summary>
    public const int MostNumbers = 40_000;

    /// <summary>The one output of a simulator that lists none.</summary>
    public static Output Value { get; } = new("value");

    /// <summary>Its shape comes from what a fit has observed, so that is what a message must point to.</summary>
    public bool IsShapedByFit { get; init; }

    public static string ListAdvice(string name)
    {
        string list = UserText.Brief(name);
        return $"Write {list}[1] for its first number, or sum({list}), min({list}) or max({list}).";
    }
}
