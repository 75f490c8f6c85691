using Sastro.Client;
using Sastro.Storage;
using Sastro.Storage.Postgres;

namespace Sastro.Integration.Tests.Storage;

public sealed class PostgresTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Theory]
    [InlineData("postgresql://u:p%40ss%2F@h:1/d", "p@ss/", "postgresql://u@h:1/d")]
    [InlineData("postgres://u:p@s?s#@[::1]/d?sslmode=require\n", "p@s?s#", "postgres://u@[::1]/d?sslmode=require")]
    [InlineData("postgresql:///d?host=/run/sockets&password=a@b&user=u", "a@b", "postgresql:///d?host=/run/sockets&user=u")]
    [InlineData("POSTGRESQL://h", null, "POSTGRESQL://h")]
    public void A_url_is_shown_without_its_password(string text, string? password, string shown)
    {
        using var store = Store.Open(text);
        Assert.Equal((password, shown), (new PostgresUrl(text)["password"], store.Name));
    }

    [Theory]
    [InlineData("postgresql://u:hunter2/x@h/d", "%2F")]
    [InlineData("postgresql://u:12/hunter2@h/d", "%2F")]
    [InlineData("postgresql://u:hunter2/d", "form")]
    [InlineData("postgresql:/u:hunter2@h/d", "form")]
    [InlineData("postgresq://u:hunter2@h/d", "form")]
    [InlineData("jdbc:postgresql://h/d?password=hunter2", "form")]
    [InlineData("Host=h;Password=hunter2", "form")]
    [InlineData("postgresql://u:hunter2@h:99999/d", "port")]
    [InlineData("postgresql://u@h/d?passwd=hunter2", "parameter")]
    [InlineData("postgresql://u:hunter2@h/d?sslmode=yes", "verify-full")]
    public void A_wrong_url_is_refused_and_not_quoted(string text, string expected)
    {
        string message = Assert.Throws<UnavailableException>(() => Store.Open(text)).Message;
        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public async Task A_refusal_names_its_cause_and_a_reader_needs_no_right_to_write()
    {
        Postgres server = Needs.Postgres();
        (string database, string guest) = (server.CreateDatabase(), server.CreateUser());
        string url = Postgres.WithPassword(server.UrlOf(database, guest));
        await RefusedAsync(Postgres.WithPassword(server.UrlOf(database), "hunter2 is wrong"), "password authentication failed");
        await RefusedAsync(Postgres.WithPassword(server.UrlOf("absent", guest)), "\"absent\" does not exist");
        await RefusedAsync(Postgres.WithPassword(server.UrlOf(database, port: Ports.Free(1)[0])), "refused");
        await RefusedAsync($"{url}?sslmode=require", "SSL");
        server.Execute(database, "REVOKE ALL ON SCHEMA public FROM PUBLIC");
        await RefusedAsync(url, "no right to use any schema");

        server.Execute(database, $"GRANT USAGE ON SCHEMA public TO {guest}");
        using var reader = Store.Open(url);
        Assert.Empty(await reader.Runs.ListAsync());
        Assert.Contains("permission denied for schema", await WritingAsync());

        using var owner = Store.Open(Postgres.WithPassword(server.UrlOf(database)));
        await owner.AddRunAsync("run");
        await RefusedAsync(url, "permission denied for table");
        server.Execute(database, $"GRANT SELECT ON sastro_documents TO {guest}");
        Assert.Equal(2, (await new RunArchive(reader).ResultAsync("run")).History.Count);
        Assert.Contains("permission denied for table", await WritingAsync());

        async Task<string> WritingAsync() =>
            (await Assert.ThrowsAsync<UnavailableException>(() => reader.Runs.Data.PutAsync(StoredRuns.Data(1)))).Message;

        static async Task RefusedAsync(string url, string expected)
        {
            using var store = Store.Open(url);
            string message = (await Assert.ThrowsAsync<UnavailableException>(store.Runs.ListAsync)).Message;
            Assert.Contains(expected, message);
            Assert.DoesNotContain("hunter2", message);
        }
    }

    [Fact]
    public async Task Stores_that_begin_at_once_make_one_table()
    {
        Postgres server = Needs.Postgres();
        string database = server.CreateDatabase();
        Store[] stores = [.. Enumerable.Range(0, 8).Select(_ => Store.Open(Postgres.WithPassword(server.UrlOf(database))))];
        await Task.WhenAll(stores.Select(store => store.Runs.ListAsync()));
        for (int round = 0; round < 5; round++)
        {
            server.Execute(database, "DROP TABLE IF EXISTS sastro_documents");
            await Task.WhenAll(stores.Select((store, i) => store.Documents.TryWriteAsync($"key/{i}", [1], null)));
            Assert.Equal(stores.Length, (await stores[0].Documents.ListAsync("key/")).Count);
        }

        Array.ForEach(stores, store => store.Dispose());
    }

    [Fact]
    public async Task What_was_confirmed_survives_a_crash_and_an_upload_waits_for_the_restart()
    {
        using Postgres server = Needs.OwnPostgres();
        string url = Postgres.WithPassword(server.UrlOf(server.CreateDatabase()));
        using var store = Store.Open(url);
        using var idle = Store.Open(url);
        string version = await store.Documents.TryWriteAsync("key", [1], null);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => idle.Runs.ListAsync()));
        version = await store.Documents.TryWriteAsync("key", [2], version);

        server.StopImmediately();
        using Sastro.Storage.Documents.PatientDocuments patient = new(store.Documents, TimeProvider.System, default);
        Task<string> waiting = patient.TryWriteAsync("other", [3], null);
        await Assert.ThrowsAsync<UnavailableException>(store.Runs.ListAsync);
        server.Start();

        Assert.Equal(version, (await idle.Documents.ReadAsync("key")).Version);
        Assert.NotNull(await waiting);
    }

    [Fact]
    public async Task A_write_whose_reply_is_lost_succeeds()
    {
        Postgres server = Needs.Postgres();
        using FaultyLink link = new(server.Port);
        using var store = Store.Open(Postgres.WithPassword(server.UrlOf(server.CreateDatabase(), port: link.Port)));
        await store.AddRunAsync("run");
        string version = null;
        foreach (string statement in (string[])["INSERT", "UPDATE sastro_documents"])
        {
            link.LoseReplyTo(statement);
            version = await store.Documents.TryWriteAsync("key", [1], version);
            Assert.Equal((true, version), (link.HasLostItsReply, (await store.Documents.ReadAsync("key")).Version));
        }

        link.LoseReplyTo("DELETE");
        await new RunArchive(store).DeleteAsync("run");
        Assert.True(link.HasLostItsReply);
        Assert.Equal(["key"], await store.Documents.ListAsync(""));
    }

    [Fact]
    public async Task The_program_takes_a_password_from_a_file_and_never_prints_one()
    {
        Postgres server = Needs.Postgres();
        string url = server.UrlOf(server.CreateDatabase());
        string secretUrl = Postgres.WithPassword(url);
        place.Environment["PGPASSFILE"] = place.Write("passwords", "");
        Assert.Contains("PGPASSWORD", (await place.RunAsync("list", "--store", url)).Expect(3).Error);
        place.Write("passwords", $"127.0.0.1:*:*:*:{Postgres.Password.Replace(":", @"\:", StringComparison.Ordinal)}\n");
        Assert.Contains("holds no runs", (await place.RunAsync("list", "--store", url)).Expect(0).Output);

        using var store = Store.Open(secretUrl);
        await store.AddRunAsync("run");
        Outcome[] outcomes =
        [
            (await place.RunAsync("watch", "run", "--store", secretUrl)).Expect(1),
            (await place.RunAsync("copy", "run", secretUrl, "--json")).Expect(2),
            (await place.RunAsync("run", secretUrl)).Expect(2),
        ];
        Assert.Contains($"--store '{url}'", outcomes[0].Error);
        Assert.All(outcomes, outcome => Assert.DoesNotContain("hunter2", outcome.Output + outcome.Error));
    }
}
