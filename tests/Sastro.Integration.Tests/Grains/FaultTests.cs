using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.TestingHost;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Grains;
using Sastro.Grains.Runs;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Documents;

namespace Sastro.Integration.Tests.Grains;

public class FaultTests
{
    private const int Schedules = 20;

    [Fact]
    public async Task Every_schedule_of_faults_gives_the_identical_result()
    {
        using MemoryDocuments documents = new();
        using Store sound = new("sound", documents, new(null, false));
        using Mischief mischief = new(documents);
        using Store faulty = new("faulty", mischief, new(null, false));
        SiloSettings settings =
            new() { Slots = 2, IsEmbedded = false, MostCallsInBlock = 24, CheckpointPeriod = TimeSpan.FromMilliseconds(10) };
        await using InProcessTestCluster cluster =
            await StartAsync(2, faulty, settings, silo => silo.AddOutgoingGrainCallFilter(mischief));
        var source = RunSource.Read(Workplace.Example("bakery.json"));
        int killedInMidRun = 0;

        for (int schedule = 1; schedule <= Schedules; schedule++)
        {
            Random random = new(schedule);
            string id = $"run-{schedule}";
            RunOverrides overrides = new(schedule, 6000, schedule % 2 == 0 ? "sastro-df" : null);
            mischief.Follow(schedule);
            await Eventually.TrueAsync(
                () => TrySubmitAsync(cluster, sound, id, RunLauncher.SubmissionOf(source, overrides)), "the submission");
            long killAt = random.Next(3000);
            await Eventually.TrueAsync(async () => (await sound.Runs.ReadAsync(id)).Record.State.Calls >= killAt, "progress");
            if (schedule % 4 == 0)
            {
                // A second activation, as Orleans allows for a moment: it drives the same run from the same checkpoint.
                await DriveAgainAsync(cluster, sound, id);
            }

            killedInMidRun += (await sound.Runs.ReadAsync(id)).Record.IsActive ? 1 : 0;
            await cluster.KillSiloAsync(random.GetItems(cluster.GetActiveSilos().ToArray(), 1)[0]);
            await cluster.StartAdditionalSiloAsync();
            await Eventually.TrueAsync(
                async () => !(await sound.Runs.ReadAsync(id)).Record.IsActive, $"the end of schedule {schedule}");

            Assert.Equal(Results.Bare(source, overrides), Results.Essence(await new RunArchive(sound).ResultAsync(id)));
        }

        Assert.InRange(killedInMidRun, 3, Schedules);
        Assert.All(mischief.Struck, fault => Assert.True(fault.Value > 0, fault.Key));
    }

    [Fact]
    public async Task A_call_that_outlasts_the_response_timeout_completes_once_while_the_run_answers()
    {
        TimeSpan timeout = TimeSpan.FromSeconds(6);
        using SleepyCluster files = await SleepyCluster.CreateAsync();
        SiloSettings settings = new()
        {
            Slots = 1,
            IsEmbedded = false,
            Catalog = SimulatorCatalog.Read(files.Place.PathOf(files.Catalog("slow", 0))),
        };
        await using InProcessTestCluster cluster = await StartAsync(
            1, files.Store, settings, silo =>
                silo.Configure<SiloMessagingOptions>(messages => messages.ResponseTimeout = timeout));
        files.Hold();
        Submission submission =
            RunLauncher.SubmissionOf(RunSource.Read(files.Place.PathOf(SleepyCluster.RunFile)), new(Budget: 100));
        await new RunLauncher(cluster.Client, files.Store).SubmitAsync("slow", submission);
        await Eventually.TrueAsync(() => files.CallsOf("slow") == 1, "the first call");

        await Task.Delay(1.5 * timeout);
        Assert.Contains("\"status\": \"running\"", await cluster.Client.GetGrain<IRunGrain>("slow").Watch(TimeSpan.Zero));
        files.Release();

        RunResult result = await Results.SavedAsync(files.Store, "slow", run => run.Status == RunStatus.Completed);
        Assert.Equal((files.CallsOf("slow"), 0L, 0L), (result.Calls, result.FailedCalls, result.RepeatedCalls));
    }

    internal static async Task<InProcessTestCluster> StartAsync(
        short silos, Store store, SiloSettings settings, Action<ISiloBuilder> more)
    {
        InProcessTestClusterBuilder builder = new(silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) => more(silo.UseInMemoryReminderService().AddSastroGrains(store, settings)));
        InProcessTestCluster cluster = builder.Build();
        await cluster.DeployAsync();
        return cluster;
    }

    private static async Task<bool> TrySubmitAsync(InProcessTestCluster cluster, Store store, string id, Submission submission)
    {
        try
        {
            IGrainFactory grains = cluster.GetActiveSilos().Last().ServiceProvider.GetRequiredService<IGrainFactory>();
            await new RunLauncher(grains, store).SubmitAsync(id, submission);
            return true;
        }
        catch (UnavailableException)
        {
            return false;
        }
    }

    private static async Task DriveAgainAsync(InProcessTestCluster cluster, Store store, string id)
    {
        RunServices services = cluster.GetActiveSilos().First().ServiceProvider.GetRequiredService<RunServices>();
        if (await store.Runs.ReadAsync(id) is { Record.IsActive: true } stored)
        {
            TaskScheduler turns = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
            await Task.Factory.StartNew(() => new RunDriver(stored, services), default, TaskCreationOptions.None, turns);
        }
    }
}
