using System.Net;
using Orleans.Configuration;
using Sastro.Silo;
using Sastro.Storage;
using Sastro.Storage.Cluster;
using Sastro.Storage.Documents;
using Sastro.Storage.Liveness;

namespace Sastro.Integration.Tests.Cluster;

public class PresenceTests
{
    private static readonly Claimant Far = new("far", 1, "token", HoldsLock: true);

    [Fact]
    public async Task A_silo_that_fails_to_join_leaves_no_entry_and_removes_those_that_killed_ones_left()
    {
        using MemoryDocuments documents = new();
        using Store store = new("memory", documents, new(null, sharedByAll: false), new RefusingTables(documents));
        await store.Silos.WriteAsync(new("killed", null, false, Far, DateTimeOffset.UtcNow.AddHours(-1)));
        await store.Silos.WriteAsync(new("joining", null, false, Far, DateTimeOffset.UtcNow.AddHours(1), Releases.This));
        StandaloneOptions options = new(new() { Slots = 1, IsEmbedded = false }, new(IPAddress.Loopback), null, false, _ => { });

        UnavailableException error =
            await Assert.ThrowsAsync<UnavailableException>(() => StandaloneSilo.StartAsync(store, options, default));

        Assert.Contains("could not join the cluster. Not today.", error.Message);
        Assert.Single(await documents.ListAsync("silos/"));
        Assert.NotNull(await store.Silos.ReadAsync("joining"));
        MemberRows table = await documents.ReadAsync("cluster/members", ClusterDocuments.Default.MemberRows);
        Assert.Equal(SiloStatus.Dead, Assert.Single(table.Members).Status);
    }

    [Theory]
    [InlineData(null, "0.1.0")]
    [InlineData("99.0.0", "99.0.0")]
    public async Task A_silo_or_client_refuses_a_cluster_of_another_release(string? release, string shown)
    {
        using Workplace place = new();
        using var store = Store.Open(place.StoreFolder);
        await store.Silos.WriteAsync(new("other", new("gwy.tcp://127.0.0.1:1/0"), false, store.Locks.Claim(), default, release));
        string mismatch = $"runs sastro {shown}, and this is {Releases.This}.";

        Assert.Contains($"{mismatch} A cluster's silos must be of one release.", (await place.RunAsync("silo")).Expect(2).Error);
        Assert.Contains(mismatch, (await place.RunAsync("submit", Workplace.Example("ex1.json"))).Expect(3).Error);
        Assert.Single(await store.Documents.ListAsync(""));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_silo_whose_clock_is_thirty_seconds_behind_is_stale_to_nobody(bool oneMachine)
    {
        var skew = TimeSpan.FromSeconds(30);
        ClusterMembershipOptions orleans = new();
        StandaloneSilo.ConfigureMembership(orleans, oneMachine);
        TimeSpan limit = orleans.IAmAliveTablePublishTimeout * orleans.NumMissedTableIAmAliveLimit;

        Assert.Equal(ProcessLocks.HeartbeatLimit, limit);
        Assert.True(skew + orleans.IAmAliveTablePublishTimeout + orleans.TableRefreshTimeout < limit);
        Assert.True(skew + ProcessLocks.HeartbeatPeriod < limit);
    }

    /// <summary>Fails the start when the silo is in the membership table already.</summary>
    private sealed class RefusingTables(IDocumentStore documents) : IClusterTables
    {
        public void AddTo(ISiloBuilder silo) => new DocumentClusterTables(documents).AddTo(
            silo.AddStartupTask((_, _) => throw new InvalidOperationException("Not today.")));
    }
}
