using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Runs;

namespace Sastro.Silo;

/// <summary>
/// Reads, solves and stores a tiny run in memory while a silo starts. .NET compiles code on first use, and every slot
/// would otherwise wait for that in a fresh silo's first rounds.
/// </summary>
internal static class WarmUp
{
    private const string RunFile = """
        {
          "variables": [{"name": "a", "start": 1, "min": -9, "max": 9}, {"name": "b", "start": 1}],
          "inputs": [{"name": "x", "distribution": "normal", "mean": 0, "sd": 1}],
          "objective": {"formula": "(a - x)^2 + (b - a)^2"},
          "budget": 1000
        }
        """;

    /// <param name="solver">Null for the default.</param>
    public static async Task RunAsync(string? solver)
    {
        RunOverrides overrides = new(Solver: solver) { Parallel = solver is null or Presets.Auto ? 2 : null };
        Submission submission = new(RunFile, "warm-up.json", "");
        Problem problem = RunFileReader.Parse(new RunSource(RunFile, submission.FileName, submission.Folder), overrides);
        RunRecord record = RunLifecycle.Create("warm-up", new(problem.Name, problem.Plan, [], null), submission, null, default);
        record = record with { State = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State };
        using var store = Store.InMemory();
        await store.Runs.TryCreateAsync(record, submission);
        await store.Runs.ReadAsync(record.Id);
        await store.Runs.ReadSubmissionAsync(record.Key);
    }
}
