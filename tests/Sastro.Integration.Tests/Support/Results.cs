using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Storage;

namespace Sastro.Integration.Tests.Support;

internal static class Results
{
    /// <summary>The parts of a result that are promised to be identical however it was computed, with every digit.</summary>
    public static string Essence(JsonNode result) =>
        string.Join(
            '\n', ((string[])
            [
                "status", "solution", "estimate", "gain", "outputs", "constraints", "feasible", "rounds", "calls", "failedCalls",
                "alternatives", "missedChance", "history",
            ])
            .Select(key => result[key]?.ToJsonString()));

    public static string Essence(RunResult result) =>
        Essence(JsonNode.Parse(JsonSerializer.Serialize(result, ResultJson.Default.RunResult)));

    /// <summary>What the bare state machine gives, with no grains and no store.</summary>
    public static string Bare(RunSource source, RunOverrides overrides)
    {
        Problem problem = RunFileReader.Parse(source, overrides);
        (SolverState state, List<IterationRecord> history) = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator);
        return Essence(ResultBuilder.Build("bare", problem.Name, new(problem.Plan), state, null, history));
    }

    /// <summary>Waits until the store shows the run in the wanted state.</summary>
    public static async Task<RunResult> SavedAsync(Store store, string id, Func<RunResult, bool> wanted)
    {
        RunResult run = null;
        await Eventually.TrueAsync(
            async () =>
                await store.Runs.VersionAsync(id) is not null && wanted(run = await new RunArchive(store).StatusAsync(id)),
            $"a checkpoint of {id}");
        return run;
    }

    public static async Task<RunResult> SavedAsync(this Workplace place, string id, Func<RunResult, bool> wanted)
    {
        using var store = Store.Open(place.StoreFolder);
        return await SavedAsync(store, id, wanted);
    }
}
