using System.Text.Json.Nodes;
using Sastro.Storage;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Console;

/// <summary>What users do after a first run: edit the simulator, and start again from the answer.</summary>
public sealed class SecondRunTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task An_edited_simulator_is_named_and_never_gives_the_old_answer_in_silence()
    {
        place.Write("run.json", """
            {"variables": [{"name": "x", "start": 1}], "objective": {"command": ["python3", "sim.py"]}, "budget": 60}
            """);
        WriteSimulator("None");
        (await place.RunAsync("run", "run.json", "--id", "a")).Expect(1);
        Assert.Contains("no solution yet", (await place.RunAsync("check", "run.json", "--from", "a")).Expect(2).Error);

        WriteSimulator("(x - 3)**2");
        Assert.DoesNotContain(
            "was changed", (await place.JsonAsync("run", "run.json", "--id", "a", "--slots", "1")).ToJsonString());
        WriteSimulator("(x - 4)**2");
        Assert.Contains(
            "its simulator has changed since: \"sim.py\"",
                (await place.RunAsync("run", "run.json", "--id", "a")).Expect(2).Error);
        JsonNode mixed = await place.JsonAsync("resume", "a", "--budget", "120", "--slots", "1");
        Assert.Single(mixed["warnings"].AsArray(), warning => ((string)warning).Contains("was changed after"));

        using (var store = Store.Open(place.StoreFolder))
        {
            (RunRecord record, string version) = await store.Runs.ReadAsync("a");
            await store.Runs.TrySaveAsync("a", RunRepository.Encode(record with { Fingerprint = null }), version);
        }

        Assert.Contains("kept no fingerprint", (await place.RunAsync("run", "run.json", "--id", "a")).Expect(0).Error);
    }

    [Fact]
    public async Task A_start_from_another_run_reaches_every_command_and_outlives_that_run()
    {
        const string Text = """{"variables": [{"name": "x", "start": 1}], "minimize": "(x - 30)^2", "budget": 200}""";
        place.Write("first.json", Text);
        place.Write("next.json", Text.Replace("(x - 30)^2", "x^2").Replace("200", "2"));
        double found = (double)(await place.JsonAsync("run", "first.json", "--id", "a"))["solution"]["x"];
        Assert.Equal(30, found, 0.1);
        Assert.Equal(found, (double)(await place.JsonAsync("check", "next.json", "--from", "a"))["variables"][0]["start"]);
        Assert.Equal(found * found, (double)(await place.JsonAsync("estimate", "next.json", "--from", "a"))["mean"], 1e-9);

        await place.Start("silo", "--slots", "1").PrintsAsync("is ready");
        (await place.RunAsync("submit", "next.json", "--from", "a", "--id", "b")).Expect(0);
        await using SastroClient client = new(place.StoreFolder);
        Assert.Equal(found, (await client.WatchAsync("b")).Solution["x"]);
        Assert.Equal("b", await client.SubmitAsync(place.PathOf("next.json"), new() { Id = "b", From = "a" }));
        await Assert.ThrowsAsync<BadInputException>(() => client.SubmitAsync(place.PathOf("next.json"), new() { Id = "b" }));

        await client.DeleteAsync("a");
        await client.ResumeAsync("b", 300);
        Assert.Equal(0, (await client.WatchAsync("b")).Solution["x"], 0.1);
    }

    private void WriteSimulator(string value) => place.Write("sim.py", $$"""
        import json, sys
        for line in sys.stdin:
            call = json.loads(line)
            x = call["variables"]["x"]
            print(json.dumps({"id": call["id"], "value": {{value}}}), flush=True)
        """);
}
