using System.Diagnostics;

namespace Sastro.Benchmarks;

/// <summary>How long a run stands still after kill -9 of the silo that drives it, and of every silo.</summary>
internal static class Recovery
{
    private const double CallSeconds = 0.05;

    /// <summary>More than the surviving blocks can hold, so that only new work counts as going on.</summary>
    private const int NewCalls = 40;

    public static async Task MeasureAsync(Scoreboard board)
    {
        foreach (string store in (string[])["sqlite", "azure"])
        {
            (double kill, double restart) = await TimeAsync(store, shareLocks: true);
            board.AtMost($"{store}: seconds from one kill to new saved work", kill, 10);
            board.AtMost($"{store}: seconds from a full restart to new saved work", restart, 20);
        }

        (double probed, double rejoined) = await TimeAsync("azure", shareLocks: false);
        Scoreboard.Note("azure, silos that cannot see each other's locks: one kill", probed);
        Scoreboard.Note("azure, silos that cannot see each other's locks: full restart", rejoined);
    }

    /// <summary>The longest that the two healthy silos of three begin no call, until the third has been voted out.</summary>
    public static async Task BesideAFrozenWorkerAsync(Scoreboard board)
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        await cluster.StartSiloAsync("driver", CallSeconds);
        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile, "--budget", "1e6", "--id", "run");
        await cluster.StartSiloAsync("healthy", CallSeconds);
        SastroProcess frozen = await cluster.StartSiloAsync("frozen", CallSeconds);
        await cluster.WorksAsync("frozen");

        cluster.Freeze(frozen);
        (int calls, double calledAt, double longest) = (0, 0, 0);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 70; await Task.Delay(100))
        {
            int now = cluster.CallsOf("driver") + cluster.CallsOf("healthy");
            longest = Math.Max(longest, clock.Elapsed.TotalSeconds - calledAt);
            (calls, calledAt) = (now, now > calls ? clock.Elapsed.TotalSeconds : calledAt);
        }

        board.AtMost("longest that all healthy slots idle, seconds", longest, 10);
        board.AtMost("failed calls", (await Results.SavedAsync(cluster.Store, "run", _ => true)).FailedCalls, 0);
    }

    private static async Task<(double Kill, double Restart)> TimeAsync(string store, bool shareLocks)
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync(store);

        // Alone at the submission, the first silo gets the run grain and the queue.
        SastroProcess first = await StartAsync("first");
        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile, "--budget", "1e6", "--id", "run");
        SastroProcess second = await StartAsync("second");
        await cluster.WorksAsync("second");

        var clock = Stopwatch.StartNew();
        first.Kill();
        await GoesOnAsync(await SavedCallsAsync());
        double kill = clock.Elapsed.TotalSeconds;

        SastroProcess third = await StartAsync("third");
        clock.Restart();
        second.Kill();
        third.Kill();
        long saved = await SavedCallsAsync();
        Task started = Task.WhenAll(StartAsync("fourth"), StartAsync("fifth"));
        await GoesOnAsync(saved);
        double restart = clock.Elapsed.TotalSeconds;
        await started;
        return (kill, restart);

        Task<SastroProcess> StartAsync(string name)
        {
            if (!shareLocks)
            {
                cluster.Place.Environment["TMPDIR"] = Directory.CreateDirectory(cluster.Place.PathOf(name)).FullName;
            }

            return cluster.StartSiloAsync(name, CallSeconds);
        }

        async Task<long> SavedCallsAsync() => (await Results.SavedAsync(cluster.Store, "run", _ => true)).Calls;

        Task GoesOnAsync(long from) => Results.SavedAsync(cluster.Store, "run", run => run.Calls > from + NewCalls);
    }
}
