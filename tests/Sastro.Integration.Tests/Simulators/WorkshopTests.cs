using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Simulators;

public sealed class WorkshopTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task A_SimPy_model_gives_the_same_bits_and_the_same_record_on_one_slot_as_on_silos_that_are_killed()
    {
        place.PythonModule("simpy");
        string file = Workplace.Example("workshop/run.json");
        JsonNode alone = await place.JsonAsync("run", file, "--slots", "1", "--id", "alone");
        Assert.True((double)alone["gain"]["low"] > 0);
        Assert.Equal(["cost", "late", "made"], alone["outputs"].AsObject().Select(output => output.Key));
        JsonNode parts = alone["statistics"];
        Assert.Equal((double)alone["estimate"]["mean"],
            (double)parts["mean(cost)"]["mean"] + (3 * (double)parts["cvar(late, 0.9)"]["mean"]), 1e-9);

        string script = JsonSerializer.Serialize(Workplace.Example("workshop/workshop.py"));
        string catalog = place.Write("catalog.json", $$$"""{"shop": {"command": ["python3", {{{script}}}]}}""");
        string[] silo = ["silo", "--slots", "1", "--simulators", catalog];
        SastroProcess first = place.Start(silo);
        await first.PrintsAsync("is ready");
        (await place.RunAsync("submit", file, "--simulator", "shop", "--id", "killed")).Expect(0);
        await place.SavedAsync("killed", run => run.Calls > 0);
        first.Kill();
        long saved = (long)(await place.JsonAsync("status", "killed"))["calls"];
        Assert.InRange(saved, 1, (long)alone["calls"] - 1);
        Assert.Equal(saved, (long)(await place.JsonAsync("calls", "killed"))["calls"]);
        SastroProcess second = place.Start(silo);
        await place.SavedAsync("killed", run => run.Calls > saved);
        second.Kill();
        await place.Start(silo).PrintsAsync("is ready");

        Assert.Equal(Results.Essence(alone), Results.Essence(await place.JsonAsync("watch", "killed")));
        string[] rows = await RowsAsync("alone");
        Assert.Equal("call,round,speed,serviceEvery,jobsAnHour,seed,cost,late,made,error", rows[0]);
        Assert.Equal((long)alone["calls"], rows.Length - 1);
        Assert.Equal(rows, await RowsAsync("killed"));
    }

    /// <summary>Without the time and the silo of each call.</summary>
    private async Task<string[]> RowsAsync(string id) =>
    [
        .. (await place.RunAsync("calls", id, "--out", "-")).Expect(0).Output.TrimEnd().Split('\n')
            .Select(row => string.Join(',', row.Split(',')[..^2])),
    ];
}
