using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Text;

namespace Sastro.Problems.Library;

/// <summary>
/// Reads an <see cref="OptimizationProblem"/> by writing it as a run file, so that both have one set of rules.
/// </summary>
internal static partial class ProblemText
{
    private const string FileName = "problem";

    public static Problem Parse(OptimizationProblem problem, Func<InputModel, Objective> objective)
    {
        JsonObject root = new()
        {
            ["name"] = problem.Name,
            ["goal"] = problem.Goal.ToString(),
            ["variables"] = new JsonArray([.. problem.Variables.Select(Entry)]),
            ["inputs"] = new JsonArray([.. problem.Inputs.Select(input => input.ToJson())]),
            ["budget"] = problem.Budget,
            ["validation"] = problem.Validation,
            ["seed"] = problem.Seed,
            ["solver"] = problem.Solver,
        };
        try
        {
            return RunFileReader.Parse(
                new(root.ToJsonString(), FileName, Environment.CurrentDirectory), new(), objective: objective);
        }
        catch (BadInputException error)
        {
            // The line and the column are of a text that the user never saw.
            throw new BadInputException(LineAndColumn().Replace(error.Message, FileName));
        }
    }

    /// <summary>JSON has no NaN or infinity. They go as text, which the reader refuses with the place.</summary>
    /// <param name="value">The number, or null to leave it out.</param>
    /// <param name="open">The infinity that means no bound here, if one does.</param>
    public static JsonNode? Number(double? value, double? open = null) =>
        value is not { } number || number == open ? null
        : double.IsFinite(number) ? JsonValue.Create(number)
        : JsonValue.Create(UserText.Number(number));

    private static JsonObject Entry(DecisionVariable variable) => new()
    {
        ["name"] = variable.Name,
        ["start"] = Number(variable.Start),
        ["min"] = Number(variable.Min, double.NegativeInfinity),
        ["max"] = Number(variable.Max, double.PositiveInfinity),
        ["scale"] = Number(variable.Scale),
    };

    [GeneratedRegex($@"\A{FileName}:\d+:\d+")]
    private static partial Regex LineAndColumn();
}
