using Sastro.Core.Distributions;
using Sastro.Core.Solving;
using Sastro.Modeling.Data;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Modeling.Inputs;

/// <summary>How a point and a draw's uniforms become the named values that an objective of any kind is given.</summary>
internal sealed record InputModel(
    Scope Scope, IReadOnlyList<Quantity> Variables, IReadOnlyList<RandomInput> Random, IReadOnlyList<DerivedValue> Derived)
{
    /// <summary>Takes the first axis, if there is one. The inputs' axes follow.</summary>
    public DataSet? Data { get; init; }

    /// <summary>Joins the inputs, if they are correlated.</summary>
    public GaussianCopula? Copula { get; init; }

    public int NoiseDimensions => Random.Count + (Data is null ? 0 : 1);

    /// <summary>Every name, each after those it is computed from.</summary>
    public IEnumerable<Quantity> All => Variables.Concat(Data?.Columns ?? []).Concat(Random).Concat(Derived);

    /// <summary>
    /// The fastest sampling schedule that the inputs' tails justify. Rows make steps, and a copula has unbounded slopes.
    /// </summary>
    public Regime Regime =>
        NoiseDimensions == 0 || Random.Any(input => input.Tails == TailWeight.Heavy) ? Regime.Chebyshev
        : Data is null && Copula is null && Random.All(input => input.Tails == TailWeight.Bounded) ? Regime.Bounded
        : Regime.LightTails;

    /// <summary>A line for each input and each derived value, safe to print.</summary>
    public IReadOnlyList<string> Describe() =>
    [
        .. Data?.Description ?? [],
        .. Random.Select(input => input.Describe()),
        .. Copula is null ? [] : (string[])["correlated by a Gaussian copula"],
        .. Derived.Select(value => $"{UserText.Brief(value.Name)} = {UserText.Brief(value.Text)}"),
    ];

    /// <summary>The given places and all that they are computed from.</summary>
    public HashSet<Operand> SourcesOf(IEnumerable<Operand> places)
    {
        HashSet<Operand> sources = [.. places];
        foreach (Quantity quantity in All.Reverse())
        {
            if (sources.Contains(quantity.Place))
            {
                sources.UnionWith(quantity.Uses);
            }
        }

        return sources;
    }
}
