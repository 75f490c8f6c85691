using System.Text.Json.Nodes;
using Sastro.Problems.Library;

namespace Sastro;

/// <summary>A parameter of an <see cref="Input"/>: a number, or a formula over the variables and earlier inputs.</summary>
public readonly record struct InputParameter
{
    private readonly double number;
    private readonly string? formula;

    private InputParameter(double number, string? formula) => (this.number, this.formula) = (number, formula);

    /// <summary>A constant.</summary>
    public static implicit operator InputParameter(double number) => new(number, null);

    /// <summary>A formula, written as in a run file, such as <c>"100 - 2*price"</c>.</summary>
    public static implicit operator InputParameter(string formula) =>
        new(0, formula ?? throw new ArgumentNullException(nameof(formula)));

    internal JsonNode? ToJson(double? open = null) => formula ?? ProblemText.Number(number, open);
}
