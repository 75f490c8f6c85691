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
}
