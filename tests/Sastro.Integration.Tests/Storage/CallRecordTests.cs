using System.Text.Json.Nodes;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Storage;
using Sastro.Storage.Calls;

namespace Sastro.Integration.Tests.Storage;

public sealed class CallRecordTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task Failed_calls_and_lists_get_their_cells_text_stays_text_and_delete_takes_it_all()
    {
        place.Write("sim.py", """
            import json, sys
            for n, line in enumerate(sys.stdin):
                call = json.loads(line)
                x = call["variables"]["=x"]
                reply = {"error": '=cmd("a"),b'} if n == 5 else {"outputs": {"seed": -x * x, "flow": [x, True], "spare": 1}}
                print(json.dumps({"id": call["id"], **reply}), flush=True)
            """);
        place.Write("run.json", """
            {"variables": [{"name": "=x", "start": 1}], "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}],
             "simulator": {"command": ["python3", "sim.py"], "outputs": ["seed", "flow"]},
             "maximize": "mean(seed + u*flow[1])", "budget": 1500}
            """);
        JsonNode result = await place.JsonAsync("run", "run.json", "--id", "r", "--slots", "1");
        await place.JsonAsync("calls", "r", "--out", "calls.csv");

        string[] rows = await File.ReadAllLinesAsync(place.PathOf("calls.csv"));
        Assert.Equal("call,round,\"'=x\",u,seed,output.seed,flow[1],flow[2],error,seconds,silo", rows[0]);
        Assert.Matches(@"^1,1,1,0\.\d+,\d+,-1,1,1,,", rows[1]);
        Assert.Equal((long)result["calls"], rows.Length - 1);
        Assert.Contains(",,,,\"the simulator reported an error: =cmd(", Assert.Single(rows, row => row.Contains("cmd")));
        Assert.Equal((string)result["rounds"].ToJsonString(), rows[^1].Split(',')[1]);
        Assert.Equal(0.25, (double)result["outputs"]["flow"]["mean"][0], 0.01);
        Assert.Contains("\"spare\"", (string)Assert.Single(result["warnings"].AsArray()));

        using var store = Store.Open(place.StoreFolder);
        Assert.Contains(await store.Documents.ListAsync("parts/"), key => key.Contains("/calls-"));
        await new RunArchive(store).DeleteAsync("r");
        Assert.Empty(await store.Documents.ListAsync("parts/"));
    }

    [Fact]
    public async Task A_run_without_a_record_says_why_and_writes_no_file()
    {
        place.Write("run.json", """
            {"variables": [{"name": "x", "start": 1}], "objective": {"command": ["echo", "{x}"], "protocol": "args"},
             "record": false, "budget": 20}
            """);
        await place.JsonAsync("run", "run.json", "--id", "r");
        Assert.Contains("\"record\": false", (await place.RunAsync("calls", "r")).Expect(2).Error);
        Assert.Empty(Directory.GetFiles(place.Folder, "*.csv*"));
    }

    [Theory]
    [InlineData(1, 1_000_000)]
    [InlineData(2, 1_000_000)]
    [InlineData(3, 777)]
    public async Task Through_crashes_the_record_holds_what_was_saved_once_and_stops_at_its_cap(int seed, long cap)
    {
        using var store = Store.InMemory();
        (Random random, RunKey run, CallRecord saved) = (new(seed), new("r", "i"), new([], [], []));
        CallRecorder recorder = new(saved, cap);
        for ((int next, int savedNext) = (0, 0); savedNext < 5000;)
        {
            int count = random.Next(1, 200);
            recorder.Add(Batch(next - 3, count + 5).Within(new(next, next += count)));
            CallRecord snapshot = recorder.Snapshot();
            await (random.Next(3) == 0 ? Task.CompletedTask : recorder.SavePagesAsync(store.Runs, run));
            if (random.Next(4) == 0)
            {
                (recorder, next) = (new(saved, cap), savedNext);
            }
            else if (random.Next(2) == 0)
            {
                await recorder.SavePagesAsync(store.Runs, run);
                (saved, savedNext) = (snapshot, next);
            }
        }

        List<CallBatch> batches = await store.Runs.ReadCallsAsync(run, saved).ToListAsync();
        Assert.Equal(
            Enumerable.Range(0, (int)saved.Calls), batches.SelectMany(batch => batch.ReadRows()).Select(row => row.Seed));
        Assert.InRange(saved.Calls, Math.Min(cap, 5000), cap);
        Assert.Equal(cap == 777, saved.Warning?.Contains("after 777 calls") == true);
    }

    private static CallBatch Batch(int first, int count)
    {
        MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        for (int call = first; call < first + count; call++)
        {
            new CallRow(call, 0.5, new double[call & 15], [[1], [2, 3]], "é").Write(writer);
        }

        return new(1, 0, new(first, first + count), "silo", [1.5], bytes.ToArray());
    }
}
