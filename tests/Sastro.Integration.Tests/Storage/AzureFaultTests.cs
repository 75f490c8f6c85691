using System.Diagnostics;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Sastro.Client;
using Sastro.Core;
using Sastro.Storage;
using Sastro.Storage.Azure;
using Sastro.Storage.Data;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Storage;

/// <summary>What a real account and a real network do, and the emulator alone does not.</summary>
[Collection(nameof(SharedAzurite))]
public sealed class AzureFaultTests(SharedAzurite server) : IAsyncLifetime
{
    private readonly string name = $"s{Tokens.New()}";
    private readonly Workplace place = new();
    private FaultyLink link;
    private Store store;
    private BlobServiceClient account;

    public async ValueTask InitializeAsync()
    {
        Azurite azurite = await server.StartAsync();
        (link, account) = (new(azurite.BlobPort), new(azurite.Connection));
        string connection = azurite.Connection.Replace($":{azurite.BlobPort}/", $":{link.Port}/", StringComparison.Ordinal);
        store = AzureStore.Open(connection, name);
        (place.Environment["SASTRO_STORE"], place.Environment["SASTRO_AZURE_NAME"]) = ("azure", name);
        place.Environment["SASTRO_AZURE_STORAGE"] = connection;
    }

    public ValueTask DisposeAsync()
    {
        Array.ForEach<IDisposable>([place, store, link], each => each?.Dispose());
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task The_folders_of_a_hierarchical_namespace_are_no_documents()
    {
        await store.AddRunAsync("a.json");
        await store.ActiveRuns.MarkAsync("a.json");
        IReadOnlyList<string> keys = await store.Documents.ListAsync("");
        BlobContainerClient container = account.GetBlobContainerClient(name);
        foreach (string folder in keys.SelectMany(key => key.Index().Where(at => at.Item == '/').Select(at => key[..at.Index]))
            .Distinct())
        {
            await container.GetBlobClient($"document-sastro/{folder}").UploadAsync(
                BinaryData.Empty, new BlobUploadOptions { Metadata = new Dictionary<string, string> { ["hdi_isfolder"] = "true" } });
        }

        RunArchive archive = new(store);
        Assert.Equal(keys, await store.Documents.ListAsync(""));
        Assert.Equal(["a.json"], await store.ActiveRuns.ListAsync());
        Assert.Equal("a.json", Assert.Single(await archive.ListAsync(Assert.Fail)).Id);
        await archive.DeleteAsync("a.json");
        await store.ActiveRuns.UnmarkAsync("a.json", await store.ActiveRuns.VersionAsync("a.json"));
        Assert.Equal(
            ["active", "data", "data-pieces", "data-uses", "parts", "runs"],
            (await container.GetBlobsAsync().ToListAsync()).Select(blob => blob.Name.Split('/', 2)[1]));
    }

    [Fact]
    public async Task An_upload_goes_on_through_a_second_of_503s_and_at_one_megabit()
    {
        await store.Documents.TryWriteAsync("container", [1], null);
        Stopwatch busy = new();
        int refused = 0;
        link.BytesPerSecond = 1e6 / 8;
        link.Answer = request =>
        {
            if (!request.StartsWith("PUT ", StringComparison.Ordinal) || busy.Elapsed > TimeSpan.FromSeconds(1))
            {
                return null;
            }

            busy.Start();
            refused++;
            return FaultyLink.Http("503 Server Busy");
        };
        DataFile file = StoredRuns.Data(1 << 20);

        await store.Runs.Data.PutAsync(file);

        Assert.InRange(refused, 1, 5);
        Assert.Equal(file.Bytes, (await new DataSets(store.Documents, TimeProvider.System).ReadAsync(file.Hash)).Bytes);
    }

    [Fact]
    public async Task Any_request_outlasts_several_503s()
    {
        int left = 3;
        link.Answer = _ => left-- > 0 ? FaultyLink.Http("503 Server Busy") : null;
        Assert.Empty(await store.Runs.ListAsync());
    }

    [Fact]
    public async Task Resume_and_delete_succeed_though_the_reply_to_their_write_is_lost_and_soft_delete_is_warned_of()
    {
        await store.AddRunAsync("run");
        await store.ChangeAsync("run", run => run with { Plan = run.Plan with { Budget = 500, Validation = 50 } });
        await store.Documents.EditAsync(
            (await store.Documents.ListAsync("parts/"))[^1], StoredFormat.Default.Submission, sent => sent with { Data = null });
        await SetSoftDeleteAsync(true);
        string checkpoint = $"/tests/{name}/document-sastro/runs/run/checkpoint.json";

        link.LoseReplyTo($"PUT {checkpoint}");
        Outcome resumed = await place.RunAsync("resume", "run", "--json");
        await SetSoftDeleteAsync(false);
        Assert.Equal((true, "completed"), (link.HasLostItsReply, (string)resumed.Expect(0).Json["status"]));
        Assert.Contains("warning: the Azure account has soft delete", resumed.Error);
        Assert.Empty(await store.FindWarningsAsync());

        link.LoseReplyTo($"DELETE {checkpoint}");
        await new RunArchive(store).DeleteAsync("run");
        Assert.True(link.HasLostItsReply);
        Assert.Empty(await store.Documents.ListAsync(""));
    }

    [Theory]
    [InlineData("deleted", "<Deleted>true</Deleted>", "soft delete")]
    [InlineData("versions", "<VersionId>2026-01-01T00:00:00.0000000Z</VersionId>", "versioning")]
    public async Task Kept_copies_are_found_without_the_right_to_read_the_settings(string asked, string mark, string expected)
    {
        link.Answer = request => request.Split('\n')[0].Contains(asked, StringComparison.OrdinalIgnoreCase)
            ? FaultyLink.Http(
                "200 OK",
                $"<EnumerationResults><Blobs><Blob><Name>a</Name>{mark}<Properties/></Blob></Blobs></EnumerationResults>")
            : FaultyLink.Http("403 Forbidden");

        Assert.Contains(expected, Assert.Single(await store.FindWarningsAsync()));
    }

    private async Task SetSoftDeleteAsync(bool on)
    {
        BlobServiceProperties settings = await account.GetPropertiesAsync();
        settings.DeleteRetentionPolicy = new() { Enabled = on, Days = on ? 7 : null };
        await account.SetPropertiesAsync(settings);
    }
}
