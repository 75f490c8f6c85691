using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using Sastro.Problems;

namespace Sastro.Integration.Tests.Console;

public sealed class RunTests : IDisposable
{
    /// <summary>Some seconds of work, so that a checkpoint is written well before the end.</summary>
    private static readonly string[] LongRun =
        ["run", Workplace.Example("portfolio.json"), "--budget", "30000000", "--solver", "sastro-df", "--slots", "1"];
    private static readonly Lazy<string> LongResult =
        new(() => Results.Bare(RunSource.Read(LongRun[1]), new(Budget: 30_000_000, Solver: "sastro-df")));

    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task A_run_is_solved_stored_listed_and_deleted()
    {
        JsonNode run = await place.JsonAsync("run", Workplace.Example("portfolio.json"));
        string id = (string)run["id"];

        Problem problem = RunFileReader.Parse(RunSource.Read(Workplace.Example("portfolio.json")), new());
        double truth = problem.Truth([(double)run["solution"]["put"], (double)run["solution"]["call"]]);
        Assert.InRange(truth - problem.OptimalValue.Value, 0, 2e-4);
        Assert.Equal(truth, (double)run["estimate"]["mean"], 5 * (double)run["estimate"]["standardError"]);
        Assert.Equal(run.ToJsonString(), (await place.JsonAsync("result", id)).ToJsonString());
        Assert.Equal("completed", (string)(await place.JsonAsync("status", id))["status"]);
        Assert.Equal(id, (string)Assert.Single((await place.JsonAsync("list")).AsArray())["id"]);

        (await place.RunAsync("delete", id)).Expect(0);
        Assert.Empty((await place.JsonAsync("list")).AsArray());
        using var store = Sastro.Storage.Store.Open(place.StoreFolder);
        Assert.Empty(await store.Documents.ListAsync(""));
    }

    [Fact]
    public async Task A_run_that_is_killed_then_interrupted_then_cancelled_resumes_to_the_same_result()
    {
        SastroProcess first = place.Start([.. LongRun, "--id", "long"]);
        long calls = (await place.SavedAsync("long", run => run.Calls > 0)).Calls;
        first.Kill();
        Assert.Equal("interrupted", (string)(await place.JsonAsync("status", "long"))["status"]);

        place.Write("catalog.json", """{"spare": {"formula": "1"}}""");
        SastroProcess second = place.Start("resume", "long", "--slots", "1", "--simulators", "catalog.json", "--json");
        await second.PrintsAsync("Resumed");
        second.Signal("TERM");
        Outcome interrupted = (await second.WaitAsync()).Expect(130);
        Assert.Contains("sastro resume long --simulators catalog.json", interrupted.Error);
        Assert.Equal("interrupted", (string)interrupted.Json["status"]);
        Assert.True((long)interrupted.Json["calls"] >= calls);

        Assert.Equal("cancelled", (string)(await place.JsonAsync("cancel", "long"))["status"]);
        Assert.Equal(LongResult.Value, Results.Essence(await place.JsonAsync("resume", "long", "--slots", "8")));
    }

    [Fact]
    public async Task A_running_run_opens_no_port_and_is_safe_from_other_commands_until_it_is_cancelled()
    {
        SastroProcess running =
            place.Start("run", Workplace.Example("portfolio.json"), "--budget", "1e11", "--id", "busy", "--slots", "1");
        await place.SavedAsync("busy", run => run.Calls > 0);

        Assert.DoesNotContain(
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners(), listener => listener.Port == 11111);
        Assert.Contains("is running", (await place.RunAsync("resume", "busy")).Expect(2).Error);
        Assert.Contains("sastro cancel busy", (await place.RunAsync("delete", "busy")).Expect(2).Error);
        Assert.Equal(
            Results.Bare(RunSource.Read(Workplace.Example("bakery.json")), new()),
            Results.Essence(await place.JsonAsync("run", Workplace.Example("bakery.json"))));
        Assert.Equal("running", (string)(await place.JsonAsync("status", "busy"))["status"]);

        (await place.RunAsync("cancel", "busy")).Expect(0);
        Assert.Contains("cancelled", (await running.WaitAsync()).Expect(1).Output);
    }

    [Fact]
    public async Task An_id_names_one_run_and_a_larger_budget_continues_it()
    {
        string[] command = ["run", Workplace.Example("ex3.json"), "--id", "same"];
        JsonNode first = await place.JsonAsync(command);

        Assert.Equal(first.ToJsonString(), (await place.JsonAsync(command)).ToJsonString());
        Assert.Contains(
            "another file or with other options", (await place.RunAsync([.. command, "--seed", "2"])).Expect(2).Error);
        Assert.Contains("can only grow", (await place.RunAsync("resume", "same", "--budget", "50")).Expect(2).Error);

        JsonNode more = await place.JsonAsync("resume", "same", "--budget", "100000");
        Assert.InRange((long)more["calls"], 10_001, 100_000);
        Assert.Equal(
            first["history"].AsArray().Select(entry => entry.ToJsonString()),
            more["history"].AsArray().Take((int)first["iterations"]).Select(entry => entry.ToJsonString()));
    }

    [Fact]
    public async Task Estimate_and_check_answer_in_any_locale_and_store_nothing()
    {
        place.Environment["LC_ALL"] = "tr_TR.UTF-8";

        JsonNode estimate = await place.JsonAsync("estimate", Workplace.Example("portfolio.json"), "--samples", "10001");
        Outcome check = (await place.RunAsync("check", Workplace.Example("bakery.json"))).Expect(0);

        Assert.InRange((long)estimate["calls"], 9_900, 10_001);
        Assert.Equal(0.9522876827, (double)estimate["mean"], 5 * (double)estimate["standardError"]);
        Assert.Contains("10,000 calls, 500 of them", check.Output);
        Assert.Empty(Directory.EnumerateFileSystemEntries(place.Folder));
    }
}
