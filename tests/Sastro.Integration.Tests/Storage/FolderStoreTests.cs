using System.Runtime.Versioning;
using Sastro.Storage;
using Sastro.Storage.Sqlite;

namespace Sastro.Integration.Tests.Storage;

public sealed class FolderStoreTests : IDisposable
{
    private static readonly Host Other = new("another", "far.away");
    private readonly Workplace place = new();

    private string Locks => Path.Combine(place.StoreFolder, "locks");

    public void Dispose() => place.Dispose();

    /// <summary>A copy of a store in use has its newest writes in the log, with or without the log's index.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("-wal")]
    [InlineData("-wal -shm")]
    [UnsupportedOSPlatform("windows")]
    public async Task A_read_only_store_can_be_read_and_says_why_it_cannot_be_changed(string extraFiles)
    {
        DirectoryInfo backup = Directory.CreateDirectory(place.PathOf("back?up #1%"));
        using var store = Store.Open(place.StoreFolder);
        await store.AddRunAsync("run");
        if (extraFiles == "")
        {
            store.Dispose();
        }

        foreach (string name in extraFiles.Split(' ').Union([""]).Select(ending => SqliteDatabase.FileName + ending))
        {
            File.Copy(Path.Combine(place.StoreFolder, name), Path.Combine(backup.FullName, name));
            File.SetUnixFileMode(Path.Combine(backup.FullName, name), UnixFileMode.UserRead);
        }

        backup.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserExecute;
        place.Launcher = Environment.IsPrivilegedProcess ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] : [];
        Outcome[] outcomes = await Task.WhenAll(
            place.RunAsync("result", "run", "--json", "--store", backup.Name),
            place.RunAsync("delete", "run", "--store", backup.Name));
        backup.UnixFileMode |= UnixFileMode.UserWrite;

        Assert.Equal(2, outcomes[0].Expect(0).Json["history"].AsArray().Count);
        Assert.Contains("it is read-only", outcomes[1].Expect(3).Error);
    }

    [Fact]
    public async Task A_second_host_is_refused_until_the_first_has_left()
    {
        using (SqliteDocuments first = new(new(place.StoreFolder, Other, TimeProvider.System)))
        {
            await first.TryWriteAsync("key", [1], null);
            Age(TimeSpan.FromDays(1));
            Assert.Matches("far.away.*PostgreSQL", (await place.RunAsync("list")).Expect(3).Error);

            // A container has a name of its own, and its host's kernel.
            using SqliteDocuments container = new(new(place.StoreFolder, Other with { Name = "box" }, TimeProvider.System));
            Assert.NotNull(await container.ReadAsync("key"));
        }

        using var second = Store.Open(place.StoreFolder);
        Assert.NotNull(await second.Documents.ReadAsync("key"));
    }

    [Fact]
    public void Where_locks_do_not_reach_a_claim_holds_for_as_long_as_it_is_renewed()
    {
        Clock clock = new();
        string path;
        using (var claim = HostClaim.Take(place.StoreFolder, Other, clock))
        {
            path = Assert.Single(Directory.GetFiles(Locks));
            Age(TimeSpan.FromDays(1));
            clock.Now += TimeSpan.FromSeconds(11);
            Assert.True(claim.TryRenew());
            Assert.InRange(DateTime.UtcNow - File.GetLastWriteTimeUtc(path), TimeSpan.FromHours(-1), TimeSpan.FromHours(1));
            clock.Now += TimeSpan.FromSeconds(45);
            Assert.False(claim.TryRenew());
        }

        File.WriteAllText(path, "");
        Assert.Throws<UnavailableException>(() => HostClaim.Take(place.StoreFolder, Host.This, clock));
        HostClaim.Take(place.StoreFolder, Other with { Kernel = "restarted" }, clock).Dispose();
        Age(TimeSpan.FromMinutes(1));
        HostClaim.Take(place.StoreFolder, Host.This, clock).Dispose();
        Assert.Empty(Directory.GetFiles(Locks));
    }

    private void Age(TimeSpan age) =>
        Array.ForEach(Directory.GetFiles(Locks), file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow - age));

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
