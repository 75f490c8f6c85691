using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Core;
using Sastro.Text;

namespace Sastro.Problems;

/// <summary>The solution that <c>--from</c> names. It is stored with the new run, which so outlives the earlier one.</summary>
/// <param name="Run">The earlier run's id.</param>
/// <param name="Json">Its solution, as an object of numbers by name. As text it compares by value and keeps every bit.</param>
internal sealed record EarlierSolution(string Run, string Json)
{
    /// <exception cref="BadInputException">The run has no solution yet.</exception>
    public static EarlierSolution Of(RunResult run) => run.Iterations == 0 && run.Status != RunStatus.Completed
        ? throw new BadInputException(
            $"--from: the run {run.Id} has no solution yet: it is {Words.Of(run.Status)}, with no iteration done. "
            + (run.Status is RunStatus.Queued or RunStatus.Running ? "Wait for it" : "Resume it") + ", or leave out --from.")
        : new(run.Id, new JsonObject(run.Solution.Select(each => KeyValuePair.Create<string, JsonNode?>(each.Key, each.Value)))
            .ToJsonString());

    /// <exception cref="BadInputException">A client sent something else.</exception>
    public OrderedDictionary<string, double> Values()
    {
        try
        {
            using var document = JsonDocument.Parse(Json);
            OrderedDictionary<string, double> values = new(
                document.RootElement.EnumerateObject().Select(each => KeyValuePair.Create(each.Name, each.Value.GetDouble())));
            return values.Values.All(double.IsFinite) ? values : throw new FormatException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new BadInputException($"--from: the solution of {UserText.Quote(Run)} is not a finite number for each name.");
        }
    }
}
