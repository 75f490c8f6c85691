using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Storage;
using Sastro.Storage.Azure;

namespace Sastro.Integration.Tests.Storage;

/// <summary>The stores in Golden were made by a released program, with make.py. Each must open whole and go on.</summary>
public sealed class GoldenStoreTests : IDisposable
{
    private const string Id = "golden";
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Storage", "Golden");
    private readonly Workplace place = new();

    public static TheoryData<string> Runs =>
        [.. Directory.GetFiles(Path.Combine(Folder, "format-1")).Select(Path.GetFileNameWithoutExtension)
            .Except(["study", "cluster"]).Order()];

    public void Dispose() => place.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task A_released_run_opens_whole_and_resumes(string name)
    {
        using var store = Store.Open(place.StoreFolder);
        await OpensAndResumesAsync(store, name);
    }

    [Fact]
    public async Task So_it_does_on_Azure()
    {
        Needs.Programs("node", "npm");
        using Azurite azurite = await Azurite.StartAsync();
        (place.Environment["SASTRO_STORE"], place.Environment["SASTRO_AZURE_STORAGE"]) = ("azure", azurite.Connection);
        using Store store = AzureStore.Open(azurite.Connection, "sastro");
        foreach (string name in (string[])["retry-sastro-df", "search-auto"])
        {
            await OpensAndResumesAsync(store, name);
            await new RunArchive(store).DeleteAsync(Id);
        }
    }

    [Fact]
    public async Task So_does_its_copy_on_PostgreSQL()
    {
        Postgres server = Needs.Postgres();
        string url = place.Environment["SASTRO_STORE"] = Postgres.WithPassword(server.UrlOf(server.CreateDatabase()));
        using var source = Store.Open(place.StoreFolder);
        using var target = Store.Open(url);
        await using SastroClient client = new(place.StoreFolder);
        JsonNode golden = await LoadAsync(source, "census-sastro-df");

        await client.CopyAsync(Id, url);

        await OpensAndResumesAsync(target, "census-sastro-df", golden);
    }

    /// <summary>The release's silos were killed, and left their entries. Its run needed a catalog's simulator.</summary>
    [Fact]
    public async Task A_run_that_was_under_way_on_a_released_cluster_goes_on_by_itself_once_the_silos_are_upgraded()
    {
        using var store = Store.Open(place.StoreFolder);
        JsonNode golden = await LoadAsync(store, "cluster");
        string catalog = place.Write("catalog.json", """{"golden": {"command": ["python3", "sim.py", "steady"]}}""");

        await place.Start("silo", "--slots", "2", "--simulators", catalog).PrintsAsync($"Run {Id} is completed");

        JsonNode result = await place.JsonAsync("result", Id);
        Assert.InRange((long)golden["shown"]["calls"], 100, (long)result["calls"] - 100);
        Assert.Equal(0, (long)result["failedCalls"]);
        GoldenFormatTests.AssertHolds(golden["resumed"]["solution"], result["solution"], tolerance: 1e-9);
        GoldenFormatTests.AssertHolds(golden["resumed"]["history"], result["history"], tolerance: 1e-9);
    }

    [Fact]
    public async Task A_released_study_is_found_again_and_nothing_is_run_anew()
    {
        using var store = Store.Open(place.StoreFolder);
        JsonNode golden = await LoadAsync(store, "study");
        string text = (string)golden["documents"].AsObject()
            .First(each => each.Key.EndsWith("submission", StringComparison.Ordinal)).Value["data"]["text"];

        Outcome study = await place.RunAsync(
            "compare", place.Write("run.json", text), "--solvers", "auto,sastro-df", "--repeats", "2", "--json");

        Assert.Contains("The store had 4 of the 4 runs", study.Expect(0).Error);
        GoldenFormatTests.AssertHolds(golden["shown"], study.Json, tolerance: 1e-12);
    }

    private async Task OpensAndResumesAsync(Store store, string name, JsonNode golden = null)
    {
        golden ??= await LoadAsync(store, name);
        string version = await store.Runs.VersionAsync(Id);
        JsonNode shown =
            JsonSerializer.SerializeToNode(await new RunArchive(store).ResultAsync(Id), ResultJson.Default.RunResult);
        GoldenFormatTests.AssertHolds(golden["shown"], shown, tolerance: 0);
        Assert.Equal(version, await store.Runs.VersionAsync(Id));
        Assert.Null(shown["busy"]);

        JsonNode due = golden["resumed"];
        JsonNode result = await place.JsonAsync("resume", Id, "--slots", "1", "--budget", due["budget"].ToJsonString());

        Assert.Equal("completed", (string)result["status"]);
        Assert.InRange((long)result["calls"], (long)shown["calls"], (long)due["budget"]);
        Assert.All(shown["history"].AsArray(), (entry, i) => Assert.True(JsonNode.DeepEquals(entry, result["history"][i])));
        Assert.Equal((double)due["estimate"]["mean"], (double)result["estimate"]["mean"], 0.15);
        if (!name.EndsWith("auto", StringComparison.Ordinal))
        {
            // The file may come from another kind of processor, whose last bits differ.
            GoldenFormatTests.AssertHolds(due["solution"], result["solution"], tolerance: 1e-9);
            GoldenFormatTests.AssertHolds(due["history"], result["history"], tolerance: 1e-9);
        }
    }

    private async Task<JsonNode> LoadAsync(Store store, string name)
    {
        place.Write("sim.py", await File.ReadAllTextAsync(Path.Combine(Folder, "sim.py")));
        string text = await File.ReadAllTextAsync(Path.Combine(Folder, "format-1", $"{name}.json"));
        JsonNode golden = JsonNode.Parse(text.Replace("\"/golden\"", JsonSerializer.Serialize(place.Folder)));
        foreach ((string key, JsonNode document) in golden["documents"].AsObject())
        {
            byte[] body = document is JsonValue ? Convert.FromBase64String((string)document)
                : Encoding.UTF8.GetBytes(document.ToJsonString());
            await store.Documents.TryWriteAsync(key, body, null);
        }

        return golden;
    }
}
