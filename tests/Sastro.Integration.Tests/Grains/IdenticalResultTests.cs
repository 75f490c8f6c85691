using Orleans.TestingHost;
using Sastro.Client;
using Sastro.Grains;
using Sastro.Problems;
using Sastro.Storage;

namespace Sastro.Integration.Tests.Grains;

public class IdenticalResultTests
{
    [Theory]
    [InlineData(1, 1 << 23)]
    [InlineData(8, 1 << 23)]
    [InlineData(8, 7)]
    [InlineData(3, 4097)]
    public async Task Grains_give_what_the_bare_state_machine_gives(int slots, long blockSize)
    {
        using var store = Store.InMemory();
        InProcessTestClusterBuilder builder = new(1);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) => silo.AddSastroGrains(store, new() { Slots = slots, IsEmbedded = true, MostCallsInBlock = blockSize }));
        await using InProcessTestCluster cluster = builder.Build();
        await cluster.DeployAsync();
        RunLauncher launcher = new(cluster.Client, store);
        (string File, RunOverrides Overrides)[] runs =
        [
            ("portfolio.json", new(Solver: "sastro-df", Budget: blockSize < 10 ? 20_000 : 400_000)),
            ("chain10.json", new(Solver: "sastro-df-3", Seed: 4)),
            ("bakery.json", new(Solver: "astro-df-c")),
            ("rosenbrock.json", new(Solver: "tro-df")),
            ("newsvendor.json", new()),
        ];

        await Task.WhenAll(runs.Select(async run =>
        {
            var source = RunSource.Read(Workplace.Example(run.File));
            Assert.True(await launcher.SubmitAsync(run.File, RunLauncher.SubmissionOf(source, run.Overrides)));
            await launcher.FollowAsync(run.File, TimeSpan.FromSeconds(1), _ => { }, default);

            RunResult result = await new RunArchive(store).ResultAsync(run.File);
            Assert.Equal(Results.Bare(source, run.Overrides), Results.Essence(result));
            Assert.Equal(0, result.RepeatedCalls);
        }));
    }
}
