using Sastro.Core.Simulators;

namespace Sastro;

/// <summary>What one call of a simulator is given.</summary>
/// <param name="variables">The variables' values, by name.</param>
/// <param name="inputs">The inputs' values, by name.</param>
/// <param name="seed">The seed for randomness inside the simulator.</param>
/// <param name="cancellationToken">Signals that the value is no longer wanted.</param>
public sealed class SimulatorCall(
    IReadOnlyDictionary<string, double> variables,
    IReadOnlyDictionary<string, double> inputs,
    int seed,
    CancellationToken cancellationToken = default)
{
    /// <summary>Every variable, fixed ones too, in the problem's order.</summary>
    public IReadOnlyDictionary<string, double> Variables => variables;

    /// <summary>This draw's inputs and derived values. It may be empty.</summary>
    public IReadOnlyDictionary<string, double> Inputs => inputs;

    /// <summary>
    /// For randomness inside the simulator. It is never negative, differs from draw to draw, and is the same at two
    /// points only when they share draws.
    /// </summary>
    public int Seed => seed;

    /// <summary>Cancelled when the run is cancelled or the call has timed out. A slow simulator should watch it.</summary>
    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The value of a variable, an input or a derived value.</summary>
    /// <param name="name">Its name, which is case-sensitive.</param>
    /// <exception cref="KeyNotFoundException">Nothing has this name. The message lists the names there are.</exception>
    public double this[string name] =>
        variables.TryGetValue(name, out double value) || inputs.TryGetValue(name, out value)
            ? value
            : throw NamedValues.Unknown("variable or input", name, variables.Keys.Concat(inputs.Keys));
}
