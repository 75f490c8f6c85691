namespace Sastro.Core.Solving;

/// <summary>The named solvers. The paper's differ only in their sampler and their sampling rule.</summary>
internal static class Presets
{
    public const string Auto = "auto";

    public static IReadOnlyList<SolverSettings> All { get; } =
    [
        new() { Preset = Auto, Strata = StrataKind.Nested, MinSampleSize = 1, Expand = 2 },
        new() { Preset = "sastro-df", Strata = StrataKind.Nested },
        new() { Preset = "sastro-df-3", Strata = StrataKind.Nested, DrawsPerStratum = 3 },
        new() { Preset = "astro-df-c", Strata = StrataKind.None, Regime = Regime.Chebyshev },
        new() { Preset = "astro-df-b", Strata = StrataKind.None, Regime = Regime.Bernstein },
        new() { Preset = "tro-df", Strata = StrataKind.None, Regime = Regime.Fixed },
    ];

    public static SolverSettings Default => All[0];

    public static SolverSettings? Find(string name) =>
        All.FirstOrDefault(preset => preset.Preset.Equals(name, StringComparison.OrdinalIgnoreCase));
}
