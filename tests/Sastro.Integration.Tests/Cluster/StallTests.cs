using Sastro.Contracts;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Cluster;
using Sastro.Storage.Runs;

namespace Sastro.Integration.Tests.Cluster;

public class StallTests
{
    [Fact]
    public async Task Status_and_watch_say_since_when_nothing_has_been_saved()
    {
        using Workplace place = new();
        using var store = Store.Open(place.StoreFolder);
        DateTimeOffset then = new(2020, 3, 4, 5, 6, 7, TimeSpan.Zero);
        await store.Silos.WriteAsync(
            new("frozen", new("gwy.tcp://127.0.0.1:1/0"), false, store.Locks.Claim(), then, Releases.This));
        await store.Runs.TryCreateAsync(RunSavedAt(then), new("", "run.json", ""));

        string status = (await place.RunAsync("status", "run")).Expect(0).Output;

        Assert.Contains("saved since 2020-03-04 05:06:07 UTC. A frozen process may hold the store's write lock", status);
        await place.Start("watch", "run").PrintsAsync("nothing has been saved since 2020-03-04 05:06:07 UTC");
    }

    [Fact]
    public void A_store_on_a_server_allows_for_clocks_that_are_apart_and_an_ended_run_never_stalls()
    {
        DateTimeOffset then = DateTimeOffset.UnixEpoch;
        RunRecord run = RunSavedAt(then);

        Assert.Null(Stall.Describe(run, ".", then.AddSeconds(15)));
        Assert.NotNull(Stall.Describe(run, ".", then.AddSeconds(25)));
        Assert.Null(Stall.Describe(run, null, then.AddSeconds(40)));
        Assert.Contains("the log of silo frozen", Stall.Describe(run, null, then.AddSeconds(50)));
        Assert.Null(Stall.Describe(run with { Status = RunStatus.Completed }, null, then.AddDays(1)));
    }

    private static RunRecord RunSavedAt(DateTimeOffset time)
    {
        Problem problem = RunFileReader.Parse(RunSource.Read(Workplace.Example("ex1.json")), new());
        RunRecord queued = RunLifecycle.Create("run", new("run", problem.Plan, [], null), new Submission("", "", ""), null, time);
        return queued with { Status = RunStatus.Running, Driver = "frozen" };
    }
}
