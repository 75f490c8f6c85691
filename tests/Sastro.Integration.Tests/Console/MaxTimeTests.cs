using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Console;

public class MaxTimeTests
{
    [Fact]
    public async Task A_simulator_that_hangs_is_cut_off_and_the_limit_can_only_grow()
    {
        using Workplace place = new();
        await File.WriteAllTextAsync(place.PathOf("run.json"), """
            {"variables": [{"name": "x", "start": 1}], "objective": {"command": ["sleep", "3600"]}, "maxTime": "1 s"}
            """, TestContext.Current.CancellationToken);
        JsonNode result = (await place.Start("run", "run.json", "--id", "slow", "--json").WaitAsync()).Expect(0).Json;
        Assert.Equal(("time", 0), ((string)result["stopReason"], (int)result["calls"]));
        Assert.Contains("time ran out", result["warnings"].ToJsonString());
        Assert.Contains("such as 90m", (await place.Start("resume", "slow", "--max-time", "90").WaitAsync()).Expect(2).Error);
        JsonNode longer = (await place.Start("resume", "slow", "--max-time", "2s", "--json").WaitAsync()).Expect(0).Json;
        Assert.True((double)longer["seconds"] > (double)result["seconds"]);
        Assert.Contains("only lengthen", (await place.Start("resume", "slow", "--max-time", "1s").WaitAsync()).Expect(2).Error);
    }

    [Fact]
    public async Task Check_shows_no_budget_that_the_user_did_not_give()
    {
        using Workplace place = new();
        place.Write("run.json", """{"variables": [{"name": "x", "start": 100}], "objective": {"formula": "x^2"}, "maxTime": "90m"}""");
        string said = (await place.RunAsync("check", "run.json")).Expect(0).Output;
        Assert.Contains("as many calls as the time limit allows", said);
        Assert.Contains("with a scale of 100", said);
        Assert.DoesNotContain(",000,0", said);
    }
}
