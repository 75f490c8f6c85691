using CsCheck;
using Sastro.Storage;
using Sastro.Storage.Documents;

namespace Sastro.Integration.Tests.Storage;

/// <summary>What every store must do.</summary>
public abstract class DocumentStoreSuite
{
    [Fact]
    public async Task A_write_or_a_delete_needs_the_stored_version()
    {
        using Store store = await OpenAsync();
        IDocumentStore documents = store.Documents;

        Assert.Null(await documents.ReadAsync("runs/a"));
        string first = await documents.TryWriteAsync("runs/a", [1], null);
        Assert.Null(await documents.TryWriteAsync("runs/a", [2], null));
        string second = await documents.TryWriteAsync("runs/a", [3], first);
        Assert.Null(await documents.TryWriteAsync("runs/a", [4], first));
        Assert.False(await documents.TryDeleteAsync("runs/a", first));

        Document stored = await documents.ReadAsync("runs/a");
        Assert.Equal([3], stored.Body);
        Assert.Equal(second, stored.Version);

        Assert.True(await documents.TryDeleteAsync("runs/a", second));
        Assert.Null(await documents.TryWriteAsync("runs/a", [5], second));
        Assert.Null(await documents.ReadAsync("runs/a"));
    }

    [Fact]
    public async Task A_data_set_of_several_pieces_comes_back_whole()
    {
        using Store store = await OpenAsync();
        byte[] bytes = new byte[2_500_000];
        new Random(1).NextBytes(bytes);
        Core.DataFile file = new(bytes);

        await store.Runs.Data.PutAsync(file);

        Sastro.Storage.Data.DataSets elsewhere = new(store.Documents, TimeProvider.System);
        Assert.Equal(file.Bytes, (await elsewhere.ReadAsync(file.Hash)).Bytes);
    }

    [Fact]
    public async Task Of_racing_writers_exactly_one_wins()
    {
        using Store store = await OpenAsync();
        string version = await store.Documents.TryWriteAsync("runs/race", [0], null);

        string[] written = await Task.WhenAll(
            Enumerable.Range(1, 8)
                .Select(writer => Task.Run(() => store.Documents.TryWriteAsync("runs/race", [(byte)writer], version))));

        string winner = Assert.Single(written, each => each is not null);
        Assert.Equal([(byte)(Array.IndexOf(written, winner) + 1)], (await store.Documents.ReadAsync("runs/race")).Body);
    }

    [Fact]
    public async Task A_prefix_is_plain_text_and_case_matters()
    {
        using Store store = await OpenAsync();
        foreach (string key in (string[])["parts/a_b/2", "parts/a_b/1", "parts/axb/1", "parts/A_B/1", "parts/a_b.c/1"])
        {
            await store.Documents.TryWriteAsync(key, [1], null);
        }

        Assert.Equal(["parts/a_b/1", "parts/a_b/2"], await store.Documents.ListAsync("parts/a_b/"));
    }

    [Fact]
    public async Task Any_bytes_come_back_whole()
    {
        using Store store = await OpenAsync();
        int written = 0;
        await Gen.Byte.Array[1, 70_000].SampleAsync(
            async body =>
            {
                string key = $"parts/{written++}";
                await store.Documents.TryWriteAsync(key, body, null);
                Assert.Equal(body, (await store.Documents.ReadAsync(key)).Body);
            },
            seed: "0000000000001",
            iter: 20,
            threads: 1);
    }

    [Fact]
    public async Task A_key_is_only_data()
    {
        using Store store = await OpenAsync();
        string[] keys = ["parts/%/1", "parts/'); DROP TABLE sastro_documents; --/1", "parts/x/1"];
        foreach (string key in keys)
        {
            Assert.NotNull(await store.Documents.TryWriteAsync(key, [1], null));
        }

        Assert.Equal(keys, await store.Documents.ListAsync(""));
        Assert.Equal(keys[..1], await store.Documents.ListAsync("parts/%"));
        Assert.True(await store.Documents.TryDeleteAsync(keys[1], null));
        Assert.Equal([keys[0], keys[2]], await store.Documents.ListAsync("parts/"));
    }

    /// <summary>An empty store.</summary>
    private protected abstract Task<Store> OpenAsync();
}

public sealed class MemoryStoreTests : DocumentStoreSuite
{
    private protected override Task<Store> OpenAsync() => Task.FromResult(Store.InMemory());
}

public sealed class SqliteStoreTests : DocumentStoreSuite, IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    private protected override Task<Store> OpenAsync() => Task.FromResult(Store.Open(place.PathOf("a store; 'odd'=name")));
}

public sealed class PostgresStoreTests : DocumentStoreSuite
{
    private protected override Task<Store> OpenAsync()
    {
        Postgres server = Needs.Postgres();
        return Task.FromResult(Store.Open(Postgres.WithPassword(server.UrlOf(server.CreateDatabase()))));
    }
}

[Collection(nameof(SharedAzurite))]
public sealed class AzureStoreTests(SharedAzurite server) : DocumentStoreSuite
{
    private protected override async Task<Store> OpenAsync() =>
        Sastro.Storage.Azure.AzureStore.Open((await server.StartAsync()).Connection, $"s{Tokens.New()}");
}
