using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sastro.Text;

namespace Sastro.Problems.Library;

/// <summary>
/// Reads an <see cref="OptimizationProblem"/> by writing it as a run file, so that both have one set of rules.
/// </summary>
internal static partial class ProblemText
{
    private const string FileName = "problem";

    /// <summary>Paths are relative to the working folder.</summary>
    public static RunSource SourceOf(OptimizationProblem problem, bool hasDelegate = false) =>
        RunSource.Of(Write(problem, hasDelegate), FileName, Environment.CurrentDirectory);

    /// <summary>The line and the column of an error are of a text that the user never saw.</summary>
    public static BadInputException WithoutLine(BadInputException error) => new(LineAndColumn().Replace(error.Message, FileName));

    public static string Write(OptimizationProblem problem, bool hasDelegate)
    {
        bool statesAim = (problem.Minimize ?? problem.Maximize) is not null;
        JsonObject? simulator = problem.Simulator?.ToJson() ?? (hasDelegate || problem.Outputs.Count > 0 ? [] : null);
        simulator?.TryAdd("outputs", List(problem.Outputs, output =>
            output.Length is null ? output.Name : new JsonObject { ["name"] = output.Name, ["length"] = output.Length }));
        JsonObject root = new()
        {
            ["name"] = problem.Name,
            ["goal"] = statesAim && problem.Goal == default ? null : problem.Goal.ToString().ToLowerInvariant(),
            ["variables"] = List(problem.Variables, Entry) ?? (problem.Simulator is null ? [] : null),
            ["data"] = problem.Data?.ToJson(),
            ["inputs"] = List(problem.Inputs, input => input.ToJson()),
            ["correlation"] = List(problem.Correlation ?? [], row => new JsonArray([.. row.Select(cell => Number(cell))])),
            ["derived"] = List(problem.Derived, value => new JsonObject { ["name"] = value.Key, ["formula"] = value.Value }),
            [problem.Simulator is { IsFormula: true } ? "objective" : "simulator"] = simulator,
            ["minimize"] = problem.Minimize,
            ["maximize"] = problem.Maximize,
            ["fit"] = List(problem.Fit, entry => entry.ToJson()),
            ["constraints"] = List(problem.Constraints, constraint => constraint),
            ["confidence"] = Number(problem.Confidence),
            ["budget"] = problem.Budget,
            ["maxTime"] = problem.MaxTime is { } time ? FormattableString.Invariant($"{time.TotalSeconds:0.###}s") : null,
            ["parallel"] = problem.Parallel,
            ["search"] = problem.IsGlobal ? "global" : null,
            ["validation"] = problem.Validation,
            ["seed"] = problem.Seed,
            ["solver"] = problem.SolverConstants.Count == 0 ? problem.Solver : Solver(problem),
            ["record"] = problem.Record,
        };
        DropNulls(root);
        return root.ToJsonString(
            new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
    }

    public static JsonArray Words(IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];

    /// <summary>JSON has no NaN or infinity. They go as text, which the reader refuses with the place.</summary>
    /// <param name="value">The number, or null to leave it out.</param>
    /// <param name="open">The infinity that means no bound here, if one does.</param>
    public static JsonNode? Number(double? value, double? open = null) =>
        value is not { } number || number == open ? null
        : double.IsFinite(number) ? JsonValue.Create(number)
        : JsonValue.Create(UserText.Number(number));

    private static JsonArray? List<T>(ICollection<T> items, Func<T, JsonNode?> write) =>
        items.Count == 0 ? null : new([.. items.Select(write)]);

    private static JsonObject Solver(OptimizationProblem problem) => new(
    [
        new("preset", problem.Solver),
        .. problem.SolverConstants.Select(constant => KeyValuePair.Create(constant.Key, constant.Value switch
        {
            bool flag => flag,
            int or long or float or double or decimal => Number(Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture)),
            var other => (JsonNode?)other?.ToString(),
        })),
    ]);

    private static void DropNulls(JsonNode? node)
    {
        foreach (JsonNode? item in node as JsonArray ?? [])
        {
            DropNulls(item);
        }

        foreach ((string key, JsonNode? value) in (node as JsonObject ?? []).ToArray())
        {
            DropNulls(value);
            _ = value is null && node!.AsObject().Remove(key);
        }
    }

    private static JsonObject Entry(DecisionVariable variable) => new()
    {
        ["name"] = variable.Name,
        ["start"] = variable is { StartsInMiddle: true, Start: double.NaN } ? null : Number(variable.Start),
        ["min"] = Number(variable.Min, double.NegativeInfinity),
        ["max"] = Number(variable.Max, double.PositiveInfinity),
        ["scale"] = Number(variable.Scale),
        ["log"] = variable.Log ? true : null,
        ["type"] = variable.IsInteger ? "integer" : null,
        ["step"] = Number(variable.Step),
        ["values"] = variable.Values is { } values ? new JsonArray([.. values.Select(value => Number(value))]) : null,
    };

    [GeneratedRegex($@"\A{FileName}:\d+:\d+")]
    private static partial Regex LineAndColumn();
}
