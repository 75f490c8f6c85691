using System.CommandLine;
using System.Globalization;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Text;

namespace Sastro.Cli.Studies;

/// <summary>The arguments and options that only <c>compare</c> has.</summary>
internal static class CompareOptions
{
    public const int DefaultRepeats = 10;

    public static Argument<string[]> Files { get; } =
        new("FILE") { Description = "The run files.", Arity = ArgumentArity.OneOrMore };

    public static Option<string?> Solvers { get; } =
        new("--solvers") { Description = "The presets to compare. Default: all of them.", HelpName = "A,B" };

    public static Option<long?> Repeats { get; } =
        Options.Whole("--repeats", $"Run each solver on the seeds 1 to N. Default: {Figures.Count(DefaultRepeats)}.", 1, 1000);

    public static Option<string> Tolerances { get; } = new("--tolerances")
    {
        Description = "A run counts as solved while its gap is at most this share of the start's. One profile for each.",
        HelpName = "A,B",
        DefaultValueFactory = _ => "0.1,0.01",
    };

    public static Option<long?> ScoreSamples { get; } = Options.Whole(
        "--score-samples", "The calls to score one point that has no exact value. Default: 5% of the budget, at least 100.",
        2, Limits.Budget);

    public static Option<long?> Parallel { get; } =
        Options.Whole("--parallel", "The most runs in flight. Default: twice the slots, from 8 to 256.", 1, 1000);

    public static Option<string?> Name { get; } = new("--name")
    {
        Description = "A name for the study, which its runs' ids start with. Under a new name every run starts afresh.",
        HelpName = "NAME",
    };

    public static Option<string[]> Out { get; } =
        new("--out") { Description = "Write the study to this .html, .csv or .json file. May be repeated.", HelpName = "FILE" };

    public static Option<string?> Plots { get; } =
        new("--plots") { Description = "Write each plot as an SVG file to this folder.", HelpName = "DIR" };

    public static string[] ReadSolvers(string? list) => list is null
        ? [.. Presets.All.Select(preset => preset.Preset)]
        : [.. Items(list).Select(name => Presets.Find(name)?.Preset ?? throw new BadInputException(
            $"--solvers: {Suggestions.Unknown("preset", name, Presets.All.Select(known => known.Preset))}")).Distinct()];

    public static double[] ReadTolerances(string list) =>
    [
        .. Items(list).Select(item =>
            double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out double share) && share is > 0 and < 1
                ? share
                : throw new BadInputException(
                    $"--tolerances has {UserText.Quote(item)}. Give numbers above 0 and below 1, such as 0.1,0.01.")).Distinct(),
    ];

    private static string[] Items(string list) => list.Split(',', StringSplitOptions.TrimEntries);
}
