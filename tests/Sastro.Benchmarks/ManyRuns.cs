using System.Diagnostics;

namespace Sastro.Benchmarks;

/// <summary>One silo's memory under batch after batch of 200 runs at once.</summary>
internal static class ManyRuns
{
    private const int Runs = 200;
    private const int Batches = 6;
    private const int Slots = 2;

    public static Task InAFolderAsync(Scoreboard board) => MeasureAsync(board, null);

    public static async Task OnPostgresAsync(Scoreboard board)
    {
        using Postgres server = new();
        await MeasureAsync(board, server);
    }

    private static async Task MeasureAsync(Scoreboard board, Postgres postgres)
    {
        using var cluster = SleepyCluster.On(postgres);
        SastroProcess silo = await cluster.StartSiloAsync("silo", pause: 3600, Slots);
        await using SastroClient client = new(cluster.Location);
        List<(double Seconds, int AtOnce, double Megabytes)> batches = [];
        while (batches.Count < Batches)
        {
            // Calls that never end hold the slots, or the first runs would be over before the last are submitted.
            string[] holders = await Task.WhenAll(
                Enumerable.Range(0, Slots).Select(_ => client.SubmitAsync(cluster.Place.PathOf(SleepyCluster.RunFile))));
            await Eventually.TrueAsync(
                async () => (await client.GetSilosAsync()).Sum(each => each.BusySlots) == Slots, "busy slots");
            var clock = Stopwatch.StartNew();
            await Task.WhenAll(Enumerable.Range(1, Runs).Select(
                seed => client.SubmitAsync(Workplace.Example("bakery.json"), new() { Seed = seed })));
            int atOnce = (await cluster.Store.ActiveRuns.ListAsync()).Except(holders).Count();
            await Task.WhenAll(holders.Select(holder => client.CancelAsync(holder)));
            await Eventually.TrueAsync(async () => (await cluster.Store.ActiveRuns.ListAsync()).Count == 0, "the batch's end");
            batches.Add((clock.Elapsed.TotalSeconds, atOnce, Measured.Memory(silo.Id).Now));
        }

        int completed = (await client.ListAsync()).Count(run => run.Status == RunStatus.Completed);
        board.AtLeast($"runs completed, in {Batches} batches of {Runs}", completed, Batches * Runs);
        board.AtLeast("most runs under way at once", batches.Max(batch => batch.AtOnce), Runs);
        Scoreboard.Note("seconds a batch", Scoreboard.Median(batches.Select(batch => batch.Seconds)));
        board.AtMost("the silo's peak memory, MB", Measured.Memory(silo.Id).Peak, 1000);
        Scoreboard.Note("its memory after the first batch, MB", batches[0].Megabytes);
        board.AtMost("after the last batch, over that after the third", batches[^1].Megabytes / batches[2].Megabytes, 1.1);
    }
}
