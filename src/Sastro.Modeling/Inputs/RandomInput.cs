using Sastro.Core.Distributions;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Modeling.Inputs;

/// <summary>An input: one axis of the unit cube, sent through a distribution's quantile function.</summary>
/// <param name="Name">What formulas call it.</param>
/// <param name="Place">Its column.</param>
/// <param name="Family">Its kind of distribution.</param>
/// <param name="Parameters">The family's parameters as it takes them, then the two ends of the truncation.</param>
internal sealed record RandomInput(string Name, Operand Place, DistributionFamily Family, Parameter[] Parameters)
    : Quantity(Name, Place)
{
    public const string TruncateKey = "truncate";
    public const int TruncationEnds = 2;

    /// <summary>The distribution, if no parameter is a formula.</summary>
    public Distribution? Fixed { get; init; }

    public bool IsTruncated =>
        Parameters is not [.., { Constant: double.NegativeInfinity }, { Constant: double.PositiveInfinity }];

    public override IEnumerable<Operand> Uses => Parameters.SelectMany(parameter => parameter.Formula?.Uses ?? []);

    /// <summary>An end of the truncation that a formula gives counts as finite.</summary>
    public TailWeight Tails => Family.Tails(
        [.. Parameters[..^TruncationEnds].Select(parameter => parameter.Constant)],
        Parameters[^2].Constant ?? 0,
        Parameters[^1].Constant ?? 0);

    /// <summary>Takes one value for each of <see cref="Parameters"/>.</summary>
    public Distribution? TryCreate(ReadOnlySpan<double> values, out ParameterProblem problem) =>
        Family.TryCreate(values[..^TruncationEnds], values[^2], values[^1], out problem);

    public string KeyOf(int parameter) => parameter == ParameterProblem.Truncation ? TruncateKey : Family.Parameters[parameter];

    /// <summary>Words a problem with these values, as in <c>sd is -1, but must be zero or positive</c>.</summary>
    public string Explain(ParameterProblem problem, double[] values) =>
        $"{KeyOf(problem.Parameter)} is {Show(problem.Parameter, i => UserText.Number(values[i]))}, but {problem.Message}";

    public string Describe()
    {
        IEnumerable<string> parameters =
            Family.Parameters.Select((key, index) => $"{key} = {Show(index, i => Parameters[i].Shown)}");
        string truncation = IsTruncated ? $", truncated to {Show(ParameterProblem.Truncation, i => Parameters[i].Shown)}" : "";
        return $"{UserText.Brief(Name)} ~ {Family.Name}({string.Join(", ", parameters)}){truncation}";
    }

    private string Show(int parameter, Func<int, string> show)
    {
        int own = Parameters.Length - TruncationEnds;
        int each = own / Family.Parameters.Count;
        return parameter == ParameterProblem.Truncation ? $"[{show(own)}, {show(own + 1)}]"
            : Family.TakesLists ? $"[{UserText.List(Enumerable.Range(parameter * each, each).Select(show))}]"
            : show(parameter);
    }
}
