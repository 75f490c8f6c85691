using Sastro.Core.Distributions;
using Sastro.Core.Solving;
using Sastro.Problems.Formulas;
using Sastro.Problems.Text;

namespace Sastro.Problems.Inputs;

/// <summary>How a point and a draw's uniforms become the named values that an objective of any kind is given.</summary>
internal sealed record InputModel(
    Scope Scope, IReadOnlyList<Quantity> Variables, IReadOnlyList<RandomInput> Random, IReadOnlyList<DerivedValue> Derived)
{
    public int NoiseDimensions => Random.Count;

    /// <summary>Every name, each after those it is computed from.</summary>
    public IEnumerable<Quantity> All => Variables.Concat(Random).Concat(Derived);

    /// <summary>The fastest sampling schedule that the inputs' tails justify.</summary>
    public Regime Regime =>
        Random.Count == 0 || Random.Any(input => input.Tails == TailWeight.Heavy) ? Regime.Chebyshev
        : Random.All(input => input.Tails == TailWeight.Bounded) ? Regime.Bounded
        : Regime.LightTails;

    /// <summary>A line for each input and each derived value, safe to print.</summary>
    public IReadOnlyList<string> Describe() =>
    [
        .. Random.Select(input => input.Describe()),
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
