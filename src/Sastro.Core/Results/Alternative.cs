namespace Sastro;

/// <summary>Another optimum that a global search found.</summary>
/// <param name="Solution">Where it is, as closely as a small sample showed.</param>
/// <param name="Value">The aim there, on the fresh draws on which the optima were compared.</param>
public sealed record Alternative(IReadOnlyDictionary<string, double> Solution, double Value);
