using Sastro.Core.Distributions;

namespace Sastro.Simulators.Builtins;

/// <summary>A test problem from the SASTRO-DF paper, or from the SimOpt testbed (Eckman, Henderson and Shashaani).</summary>
/// <param name="Name">What a run file calls it.</param>
/// <param name="Summary">What it is, in a few words.</param>
/// <param name="Definition">Its variables, inputs and formula, written as a run file.</param>
/// <param name="Truth">The expected value at a point, where it is known exactly.</param>
/// <param name="Optimum">Where that is least.</param>
/// <param name="Model">The simulator, where the definition has no formula.</param>
internal sealed record Builtin(
    string Name, string Summary, string Definition,
    Func<double[], double>? Truth = null, double[]? Optimum = null, SeededModel? Model = null)
{
    /// <summary>The variance of a standard normal that is cut at ±5.</summary>
    private static readonly double NoiseVariance =
        1 - (2 * 5 * Portable.Exp(StandardNormal.LogDensity(5)) / (1 - (2 * StandardNormal.Survival(5))));

    public static IReadOnlyList<Builtin> All { get; } =
    [
        Bowl("ex1", "a bowl with additive noise", "a^2 + b^2 + 2*X", floor: 0),
        Bowl("ex2", "a bowl with noise that vanishes at the optimum", "(a^2 + b^2) * (1 + X)", floor: 0),
        Bowl("ex3", "a bowl with a random centre", "(X - a)^2 + (X - b)^2", floor: 2 * NoiseVariance),
        new("portfolio", "options that hedge one future", Portfolio.Definition, Portfolio.ExpectedLoss, [-0.462358, -0.369839]),
        new("queue", "the service rate of an M/M/1 queue", ServiceQueue.Definition, Model: ServiceQueue.Cost),
        new("inventory", "an (s, S) ordering policy with random lead times", Inventory.Definition, Model: Inventory.Cost),
        new("network", "the mean durations in an activity network", ActivityNetwork.Definition),
    ];

    private static Builtin Bowl(string name, string summary, string formula, double floor) => new(
        name,
        summary,
        $$"""
        {
          "variables": [{"name": "a", "start": 2, "min": -5, "max": 5}, {"name": "b", "start": 2, "min": -5, "max": 5}],
          "inputs": [{"name": "X", "distribution": "normal", "mean": 0, "sd": 1, "truncate": [-5, 5]}],
          "objective": {"formula": "{{formula}}"}
        }
        """,
        point => floor + (point[0] * point[0]) + (point[1] * point[1]),
        [0, 0]);
}
