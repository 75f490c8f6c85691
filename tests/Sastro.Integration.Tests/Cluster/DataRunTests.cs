using System.Text.Json.Nodes;
using Sastro.Storage.Documents;

namespace Sastro.Integration.Tests.Cluster;

public class DataRunTests
{
    [Theory]
    [InlineData("sqlite")]
    [InlineData("azure")]
    public async Task A_data_set_reaches_a_catalogs_program_once_and_outlives_its_file_but_not_its_runs(string store)
    {
        Needs.Programs(store == "azure" ? ["node", "npm"] : []);
        using SleepyCluster cluster = await SleepyCluster.CreateAsync(store);
        (Workplace place, IDocumentStore documents) = (cluster.Place, cluster.Store.Documents);

        // Long notes make the file span several stored pieces.
        string note = new('n', 150_000);
        string rows = "note;x\n" + string.Concat(Enumerable.Range(0, 20).Select(row => $"{note};{row % 4},5\n"));
        place.Write("rows.csv", rows);
        place.Write("fit.json", """
            {
              "variables": [{"name": "a", "start": 0}, {"name": "b", "start": 2, "min": 2, "max": 2}],
              "data": {"file": "rows.csv", "columns": ["x"], "census": true},
              "objective": {"simulator": "sleepy"},
              "budget": 400
            }
            """);
        await cluster.StartSiloAsync("silo", 0);
        await using SastroClient client = new(cluster.Store, null);
        await client.SubmitAsync(place.PathOf("fit.json"), new() { Id = "one" });
        IReadOnlyList<string> pieces = await documents.ListAsync("data-pieces/");
        await client.SubmitAsync(place.PathOf("fit.json"), new() { Id = "two", Seed = 2 });
        await Task.WhenAll(client.WatchAsync("one"), client.WatchAsync("two"));

        place.Write("rows.csv", rows + "more;1\n");
        Outcome changed = (await place.RunAsync("submit", "fit.json", "--id", "one")).Expect(2);
        Assert.Contains("its data file has changed", changed.Error);
        Assert.Equal(3, pieces.Count);
        Assert.Equal(pieces, await documents.ListAsync("data-pieces/"));

        File.Delete(place.PathOf("rows.csv"));
        await client.DeleteAsync("two");
        JsonNode result = await place.JsonAsync("resume", "one", "--budget", "1500", "--simulators", cluster.Catalog("here", 0));
        Assert.Equal(2, (double)result["solution"]["a"], 1e-3);
        Assert.Equal(2.5, (double)result["estimate"]["mean"], 1e-6);
        Assert.Equal(20, (long)result["estimate"]["calls"]);

        await client.DeleteAsync("one");
        Assert.Empty(await documents.ListAsync("data"));
    }
}
