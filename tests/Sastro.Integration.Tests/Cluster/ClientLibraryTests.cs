namespace Sastro.Integration.Tests.Cluster;

public class ClientLibraryTests
{
    [Fact]
    public async Task A_program_submits_cancels_resumes_and_deletes_a_run_whose_simulator_only_one_silo_has()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        await using SastroClient client = new(cluster.Place.StoreFolder);
        string file = cluster.Place.PathOf(SleepyCluster.RunFile);
        await Assert.ThrowsAsync<UnavailableException>(() => client.SubmitAsync(file));
        await cluster.Place.Start("silo").PrintsAsync("is ready");
        await cluster.StartSiloAsync("host", 0);
        cluster.Hold();

        // Run grains are placed at random, so some of these land on the silo without a catalog.
        string[] ids = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => client.SubmitAsync(file, new() { Budget = 300 })));
        await Assert.ThrowsAsync<BadInputException>(() => client.SubmitAsync(file, new() { Id = ids[0], Budget = 301 }));
        Assert.Equal(RunStatus.Cancelled, (await client.CancelAsync(ids[0])).Status);
        Assert.Equal(RunStatus.Cancelled, (await client.WatchAsync(ids[0])).Status);
        cluster.Release();
        await client.ResumeAsync(ids[0]);

        RunResult[] results = await Task.WhenAll(ids.Select(id => client.WatchAsync(id)));
        Assert.Single(results.Select(Results.Essence).Distinct());
        Assert.Equal(RunStatus.Completed, results[0].Status);
        Assert.Equal(0, (await client.GetSilosAsync()).Single(silo => silo.Simulators.Count == 0).Calls);
        await client.DeleteAsync(ids[0]);
        Assert.Equal(ids[1..].Order(), (await client.ListAsync()).Select(run => run.Id).Order());
    }
}
