using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Net;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Grains;
using Sastro.Problems;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Options
{
    public static Argument<string> File { get; } = new("FILE") { Description = "The run file." };

    public static Argument<string> RunId { get; } = new("ID") { Description = "The run's id, as `sastro list` shows it." };

    public static Option<string?> Store { get; } = new("--store")
    {
        Description = "Where runs are saved: a folder, postgresql://USER@HOST:5432/DATABASE, or `azure` for "
            + "SASTRO_AZURE_STORAGE. Default: SASTRO_STORE, else .sastro.",
        HelpName = "STORE",
        Recursive = true,
    };

    public static Option<bool> Json { get; } = new("--json")
    {
        Description = "Print one JSON document. Progress goes to standard error.",
        Recursive = true,
    };

    public static Option<long?> Seed { get; } =
        Whole("--seed", "The seed of all draws, in place of the file's.", 0, long.MaxValue);

    public static Option<long?> Budget { get; } =
        Whole("--budget", "The cap on simulator calls, in place of the file's.", 1, Limits.Budget);

    public static Option<double?> MaxTime { get; } = new("--max-time")
    {
        Description = "End by then, final estimate included, in place of the file's maxTime: 20s, 90m, 8h or 2d.",
        HelpName = "TIME",
        CustomParser = result =>
            Durations.Seconds(result.Tokens[0].Value) ?? Refuse<double?>(result, "--max-time", Durations.Rule),
    };

    public static Option<long?> Parallel { get; } = Whole(
        "--parallel",
            "Plan rounds that fill this many slots, to finish in few of them. The result depends on it, not on the slots.",
        1, Limits.Parallel);

    public static Option<SearchKind?> Search { get; } = new("--search")
    {
        Description = "local, or global, which needs both bounds and looks for the best of several optima.",
        HelpName = "KIND",
        CustomParser = result => result.Tokens[0].Value.ToUpperInvariant() switch
        {
            "LOCAL" => SearchKind.Local,
            "GLOBAL" => SearchKind.Global,
            _ => Refuse<SearchKind?>(result, "--search", "local or global"),
        },
    };

    public static Option<long?> Slots { get; } =
        Whole("--slots", "Simulator calls at once. Default: the number of cores.", 1, SiloSettings.MostSlots);

    public static Option<string?> Solver { get; } = new("--solver")
    {
        Description = $"The solver, in place of the file's: {string.Join(", ", Presets.All.Select(preset => preset.Preset))}.",
        HelpName = "PRESET",
    };

    public static Option<string?> Id { get; } = new("--id")
    {
        Description = "A name for the run. The same id and file again start nothing new.",
        HelpName = "NAME",
        CustomParser = result =>
            RunIds.IsValid(result.Tokens[0].Value) ? result.Tokens[0].Value : Refuse<string>(result, "--id", RunIds.Rule),
    };

    public static Option<string?> From { get; } = new("--from")
    {
        Description = "Start at this run's solution, in place of the file's start values.",
        HelpName = "ID",
    };

    public static Option<string?> Simulators { get; } = new("--simulators")
    {
        Description = "A catalog of simulators that run files may name: {\"name\": {\"command\": [...]}}.",
        HelpName = "FILE",
    };

    public static Option<string?> Simulator { get; } = new("--simulator")
    {
        Description = "Use this entry of the catalog in place of the file's simulator.",
        HelpName = "NAME",
    };

    public static Option<string?> KeepFolders { get; } = new("--keep-folders")
    {
        Description = "Keep the folder of every call, for a simulator that exchanges files or has private folders.",
        HelpName = "DIR",
    };

    public static Option<bool> Cluster { get; } =
        new("--cluster") { Description = "Use the store's cluster, not an embedded silo." };

    public static Option<string?> Tls { get; } = new("--tls")
    {
        Description = "The cluster's certificates, from `sastro certificates`. Default: SASTRO_TLS.",
        HelpName = "DIR",
    };

    public static Option<IPAddress?> Address(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "ADDRESS",
        CustomParser = result => result.Tokens[0].Value == "localhost" ? IPAddress.Loopback
            : IPAddress.TryParse(result.Tokens[0].Value, out IPAddress? address)
                && result.Tokens[0].Value.Count(".:".Contains) > 1 ? address
            : Refuse<IPAddress>(result, name, "an IP address, such as 127.0.0.1"),
    };

    /// <summary>A whole number, which may be written as 100000, 100_000 or 1e5.</summary>
    public static Option<long?> Whole(string name, string description, long least, long most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
            decimal.TryParse(
                result.Tokens[0].Value.Replace("_", "", StringComparison.Ordinal),
                result.Tokens[0].Value.Contains('e', StringComparison.OrdinalIgnoreCase)
                    ? NumberStyles.Float
                    : NumberStyles.Integer,
                CultureInfo.InvariantCulture,
                out decimal value)
            && decimal.IsInteger(value) && value >= least && value <= most
                ? (long)value
                : Refuse<long?>(result, name, Invariant($"a whole number from {least} to {most}")),
    };

    private static T? Refuse<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} is {UserText.Quote(result.Tokens[0].Value)}. Give {expected}.");
        return default;
    }
}
