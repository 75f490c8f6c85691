using System.Text.Json;
using Sastro.Core.Solving;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>solver</c>: a preset, and constants that replace the preset's.</summary>
internal static class SolverReader
{
    private const int LargestSample = 1_000_000_000;

    private static readonly (string Key, Func<SolverSettings, Node, SolverSettings> Set)[] Constants =
    [
        ("sampler", (settings, value) => settings with { Sampler = value.AsChoice<SharedSamplerKind>("sampler") }),
        ("shareDraws", (settings, value) => settings with { ShareDraws = value.AsBoolean() }),
        ("strata", (settings, value) => settings with { Strata = value.AsChoice<StrataKind>("kind of strata") }),
        ("regime", (settings, value) => settings with { Regime = value.AsChoice<Regime>("regime") }),
        ("drawsPerStratum", (settings, value) => settings with { DrawsPerStratum = (int)value.AsWhole(2, 64) }),
        ("minSampleSize", (settings, value) => settings with { MinSampleSize = (int)value.AsWhole(2, LargestSample) }),
        ("fixedSampleSize", (settings, value) => settings with { FixedSampleSize = (int)value.AsWhole(2, LargestSample) }),
        ("initialRadius", (settings, value) => settings with { InitialRadius = Magnitude(value) }),
        ("maxRadius", (settings, value) => settings with { MaxRadius = Magnitude(value) }),
        ("minRadius", (settings, value) => settings with { MinRadius = Magnitude(value) }),
        ("acceptRatio", (settings, value) => settings with { AcceptRatio = Fraction(value) }),
        ("gradientFactor", (settings, value) => settings with { GradientFactor = Magnitude(value) }),
        ("expand", (settings, value) => settings with { Expand = Growth(value) }),
        ("shrink", (settings, value) => settings with { Shrink = Fraction(value) }),
        ("delta", (settings, value) => settings with { Delta = Exponent(value) }),
        ("varrho", (settings, value) => settings with { Varrho = Exponent(value) }),
        ("kappa", (settings, value) => settings with { Kappa = Magnitude(value) }),
        ("varianceFloor", (settings, value) => settings with { VarianceFloor = MagnitudeOrZero(value) }),
        ("tailRate", (settings, value) => settings with { TailRate = Magnitude(value) }),
        ("growthRate", (settings, value) => settings with { GrowthRate = MagnitudeOrZero(value) }),
        ("maxIterations", (settings, value) => settings with { MaxIterations = (int)value.AsWhole(1, int.MaxValue) }),
    ];

    private static readonly string[] OfAutoAlone = ["sampler", "shareDraws"];

    private static readonly string[] OfEveryPreset =
        ["minSampleSize", "initialRadius", "maxRadius", "minRadius", "acceptRatio", "expand", "shrink", "maxIterations"];

    public static IReadOnlyList<string> Keys { get; } = ["preset", .. Constants.Select(constant => constant.Key)];

    /// <param name="solver">An object, a preset's name, or nothing.</param>
    /// <param name="presetOverride">--solver.</param>
    public static SolverSettings Read(Node? solver, string? presetOverride)
    {
        Node? preset = solver?.Kind == JsonTokenType.String ? solver : solver?.AsObject(Keys).Find("preset");
        SolverSettings settings = preset?.AsChoice("preset", Presets.All, known => known.Preset) ?? Presets.Default;
        if (presetOverride is not null)
        {
            settings = Presets.Find(presetOverride) ?? throw new BadInputException(
                $"--solver: {Suggestions.Unknown("preset", presetOverride, Presets.All.Select(known => known.Preset))}");
        }

        if (solver is null)
        {
            return settings;
        }

        foreach ((string key, Func<SolverSettings, Node, SolverSettings> set) in Constants)
        {
            settings = solver.Find(key) is { } value ? set(settings, value) : settings;
        }

        CheckRadii(solver, settings);
        CheckRates(solver, settings);
        return settings;
    }

    /// <summary>Another preset's constant is no error, since --solver and compare run one file with many presets.</summary>
    public static IEnumerable<string> Warnings(Node? solver, SolverSettings settings)
    {
        bool isAuto = settings.Preset == Presets.Auto;
        string[] idle =
        [
            .. Constants.Select(constant => constant.Key).Except(OfEveryPreset)
                .Where(key => OfAutoAlone.Contains(key) != isAuto && solver?.Find(key) is not null),
        ];
        string advice = isAuto ? "The paper's presets, such as sastro-df, do." : "The preset auto does.";
        return idle.Length == 0 ? [] : [$"the preset {settings.Preset} does not use {UserText.List(idle)}. {advice}"];
    }

    // The sampling rule squares these and divides by them, which must stay within a double.
    private static double Magnitude(Node value) => value.AsNumber(x => x is >= 1e-30 and <= 1e30, "from 1e-30 to 1e30");

    private static double MagnitudeOrZero(Node value) => value.AsNumber(x => x is >= 0 and <= 1e30, "from 0 to 1e30");

    private static double Fraction(Node value) => value.AsNumber(x => x is > 0 and < 1, "above 0 and below 1");

    private static double Growth(Node value) => value.AsNumber(x => x is > 1 and <= 100, "above 1 and at most 100");

    private static double Exponent(Node value) => value.AsNumber(x => x is >= 0 and <= 10, "from 0 to 10");

    private static void CheckRadii(Node solver, SolverSettings settings)
    {
        string initial = $"initialRadius, which is {UserText.Number(settings.InitialRadius)}";
        if (settings.MaxRadius < settings.InitialRadius)
        {
            throw (solver.Find("maxRadius") ?? solver).Expected($"a maxRadius of at least {initial}");
        }

        if (settings.MinRadius >= settings.InitialRadius)
        {
            throw solver.Find("minRadius")?.Expected($"a number below {initial}")
                ?? (solver.Find("initialRadius") ?? solver).Expected(
                    $"a number above minRadius, which is {UserText.Number(settings.MinRadius)}");
        }
    }

    private static void CheckRates(Node solver, SolverSettings settings)
    {
        if (settings.Regime != Regime.Exponential)
        {
            return;
        }

        const string Both = "tailRate and growthRate, which the exponential regime needs";
        Node tailRate = solver.Require("tailRate", Both);
        double least = 2 * solver.Require("growthRate", Both).AsNumber();
        tailRate.AsNumber(rate => rate > least, $"above {UserText.Number(least)}, which is twice growthRate");
    }
}
