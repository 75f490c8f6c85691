using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

/// <summary>
/// Each format-N.json holds the documents of a run that was stopped in mid-round, and the result that it was due.
/// format-N-auto.json is the same for the auto solver, whose later steps may be improved without a new format.
/// </summary>
public sealed class GoldenFormatTests : IDisposable
{
    private const string Id = "golden";

    private static string RunFile(string preset) => $$"""
        {
          "variables": [{"name": "a", "start": -1.2, "min": -5, "max": 5}, {"name": "b", "start": 1}],
          "inputs": [{"name": "u", "distribution": "uniform", "min": 0.99, "max": 1.01}],
          "objective": {"formula": "100 * (b - u*a*a) * (b - u*a*a) + (1 - a) * (1 - a)"},
          "budget": 30000,
          "solver": {"preset": "{{preset}}"}
        }
        """;

    private readonly Workplace place = new();

    public static MatrixTheoryData<int, string> Formats => new(Enumerable.Range(1, StoredFormat.Version), ["sastro-df", "auto"]);

    public void Dispose() => place.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_stored_run_of_every_format_opens_whole_and_resumes_to_its_result(int format, string preset)
    {
        bool isAuto = preset == Presets.Auto;
        string path = Path.Combine(AppContext.BaseDirectory, "Storage", $"format-{format}{(isAuto ? "-auto" : "")}.json");
        if (!File.Exists(path))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            await File.WriteAllTextAsync($"{path}.new", await WriteTodaysAsync(preset));
            Assert.Fail($"Format {format} has no golden file. Today's is {path}.new: commit it beside this test.");
        }

        JsonNode golden = JsonNode.Parse(await File.ReadAllTextAsync(path));
        using var store = Store.Open(place.StoreFolder);
        foreach ((string key, JsonNode document) in golden["documents"].AsObject())
        {
            await store.Documents.TryWriteAsync(key, Encoding.UTF8.GetBytes(document.ToJsonString()), null);
        }

        if (format == StoredFormat.Version)
        {
            // A renamed property would be skipped without a word, and come back as its default.
            byte[] rewritten = RunRepository.Encode((await store.Runs.ReadAsync(Id)).Record);
            AssertHolds(golden["documents"][$"runs/{Id}/checkpoint"], JsonNode.Parse(rewritten), tolerance: 0);
        }

        JsonNode result = await place.JsonAsync("resume", Id);
        if (isAuto)
        {
            Assert.All([0, 1, 2, 3, 4], i => AssertHolds(golden["result"]["history"][i], result["history"][i], tolerance: 0));
            AssertHolds(golden["result"]["solution"], result["solution"], tolerance: 1e-3);
            return;
        }

        // The file may come from another kind of processor, whose last bits differ. Format 1 spent no calls on the gain.
        string[] promised =
            format == 1 ? ["status", "solution", "history"] : [.. golden["result"].AsObject().Select(each => each.Key)];
        Assert.All(promised, key => AssertHolds(golden["result"][key], result[key], tolerance: 1e-6));
    }

    internal static void AssertHolds(JsonNode expected, JsonNode actual, double tolerance)
    {
        switch (expected)
        {
            case JsonObject members:
                Assert.All(members, member => AssertHolds(member.Value, actual?[member.Key], tolerance));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual?.AsArray().Count);
                Assert.All(items, (item, i) => AssertHolds(item, actual[i], tolerance));
                break;
            case JsonValue when expected.GetValueKind() == JsonValueKind.Number && actual is not null:
                Assert.Equal((double)expected, (double)actual, tolerance * Math.Abs((double)expected));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"{expected?.GetPath()} is {actual}, not {expected}.");
                break;
        }
    }

    private async Task<string> WriteTodaysAsync(string preset)
    {
        using var store = Store.InMemory();
        RunSource source = new(RunFile(preset), "golden.json", "/");
        Problem problem = RunFileReader.Parse(source, new());
        Submission submission = RunLauncher.SubmissionOf(source, new());
        RunRecord record =
            RunLifecycle.Create(Id, new(Id, problem.Plan, [], null), submission, new("machine", 1, "gone", true), default);
        List<IterationRecord> history = [];
        RunProgress progress = new(new(record.Plan), record.State);
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);

        // Some iterations, and then two calls into a round.
        while (!(history.Count > 4 && progress.Ledger.Progress.Calls == 2))
        {
            (int request, CallRange open) = progress.Ledger.Open.First();
            BlockResult result = runner.Run(
                record.Plan.Seed, progress.Ledger.Round.Requests[request], new(open.Start, open.Start + 1), () => false, default);
            if (progress.Record(request, result).Finished is { } iteration)
            {
                history.Add(iteration);
            }
        }

        (int Request, CallRange Calls) next = progress.Ledger.Open.First();
        record = record with
        {
            State = progress.State,
            Round = progress.Ledger.Progress,
            InFlight = [new("127.0.0.1:11111@1", next.Request, next.Calls)],
            LastHistoryPage = await store.Runs.AppendHistoryAsync(record.Key, new(null, [.. history[..3]])),
            RecentHistory = [.. history[3..]],
        };
        await store.Runs.TryCreateAsync(record, submission);

        List<string> documents = [];
        foreach (string key in await store.Documents.ListAsync(""))
        {
            documents.Add($"\"{key}\": {Encoding.UTF8.GetString((await store.Documents.ReadAsync(key)).Body)}");
        }

        JsonNode due = await place.JsonAsync("run", place.Write("golden.json", RunFile(preset)));
        IEnumerable<string> promised = ((string[])["status", "solution", "estimate", "calls", "failedCalls", "history"])
            .Select(key => $"\"{key}\": {due[key].ToJsonString()}");
        return $"{{\"documents\": {{\n{string.Join(",\n", documents)}\n}},\n"
            + $"\"result\": {{\n{string.Join(",\n", promised)}\n}}}}\n";
    }
}
