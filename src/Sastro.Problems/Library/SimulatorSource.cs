using System.Text.Json.Nodes;
using Sastro.Problems.Library;

namespace Sastro;

/// <summary>
/// A simulator in one of the forms of a run file. Made with <c>new</c>, it only holds the options of a delegate.
/// </summary>
public sealed record SimulatorSource
{
    private readonly JsonObject form = [];

    /// <summary>How often a failed call is tried again. If null, 2, or 0 where each point is called once.</summary>
    public int? Retries { get; init; }

    /// <summary>The longest that one call may take; no limit if null.</summary>
    public double? TimeoutSeconds { get; init; }

    /// <summary>Whether it has no randomness of its own. With no inputs, each point is then called once.</summary>
    public bool? Deterministic { get; init; }

    /// <summary>The share of a sample's draws that may keep failing and be left out; 0.1 if null.</summary>
    public double? MaxFailedShare { get; init; }

    /// <summary>Whether each slot works in a folder of its own, so that fixed file names cannot clash.</summary>
    public bool PrivateFolder { get; init; }

    /// <summary>The files, folders and patterns that are copied into the folder of each call or slot.</summary>
    public IReadOnlyList<string> Copy { get; init; } = [];

    internal bool IsFormula => form.ContainsKey("formula");

    /// <summary>A formula whose mean is the aim.</summary>
    public static SimulatorSource Formula(string formula) => new() { form = { ["formula"] = formula } };

    /// <summary>One of the built-in test problems.</summary>
    public static SimulatorSource Builtin(string name) => new() { form = { ["builtin"] = name } };

    /// <summary>A long-lived program that speaks the line protocol, and its arguments.</summary>
    public static SimulatorSource Command(params string[] command) =>
        new() { form = { ["command"] = ProblemText.Words(command) } };

    /// <summary>A program that is started for each call, with placeholders such as <c>{order}</c> in its arguments.</summary>
    public static SimulatorSource CommandPerCall(params string[] command) =>
        new() { form = { ["command"] = ProblemText.Words(command), ["protocol"] = "args" } };

    /// <summary>A program that reads and writes files, in a clean folder for each call.</summary>
    /// <param name="command">The program and its arguments.</param>
    /// <param name="templates">For each file to write, the path of its template.</param>
    /// <param name="outputs">For each output, where it is found. These take the place of the problem's list of outputs.</param>
    public static SimulatorSource Files(
        IEnumerable<string> command, IReadOnlyDictionary<string, string> templates,
        IReadOnlyDictionary<string, OutputSource> outputs)
    {
        JsonObject decks = new(templates.Select(each => KeyValuePair.Create<string, JsonNode?>(each.Key, each.Value)));
        JsonObject places = new(outputs.Select(each => KeyValuePair.Create<string, JsonNode?>(each.Key, each.Value?.ToJson())));
        return new()
        {
            form =
            {
                ["command"] = ProblemText.Words(command),
                ["protocol"] = "files",
                ["templates"] = decks,
                ["outputs"] = places,
            },
        };
    }

    /// <summary>An analysis driver written for Dakota. The problem lists the outputs in the driver's order.</summary>
    public static SimulatorSource Dakota(params string[] command) =>
        new() { form = { ["command"] = ProblemText.Words(command), ["protocol"] = "dakota" } };

    /// <summary>A black box written for NOMAD. The problem lists the outputs in the order in which it prints them.</summary>
    public static SimulatorSource Nomad(params string[] command) =>
        new() { form = { ["command"] = ProblemText.Words(command), ["protocol"] = "nomad" } };

    /// <summary>A class in a built .dll file.</summary>
    public static SimulatorSource Assembly(string path, string type) => new() { form = { ["assembly"] = path, ["type"] = type } };

    /// <summary>An entry of a catalog: that of a cluster's silos, or the one in <see cref="SolveOptions.Simulators"/>.</summary>
    public static SimulatorSource Catalog(string name) => new() { form = { ["simulator"] = name } };

    internal JsonObject ToJson()
    {
        JsonObject entry = form.DeepClone().AsObject();
        (entry["retries"], entry["timeoutSeconds"]) = (Retries, ProblemText.Number(TimeoutSeconds));
        (entry["deterministic"], entry["maxFailedShare"]) = (Deterministic, ProblemText.Number(MaxFailedShare));
        (entry["folder"], entry["copy"]) = (PrivateFolder ? "private" : null, Copy.Count > 0 ? ProblemText.Words(Copy) : null);
        return entry;
    }
}
