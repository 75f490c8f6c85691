using System.Diagnostics;
using System.Text.Json;

namespace Sastro.Benchmarks;

/// <summary>How much of their slots' time real silo processes spend inside a simulator that sleeps.</summary>
internal static class Scaling
{
    private const int Slots = 4;
    private const double CallSeconds = 0.05;

    // It only sleeps, so that two cores carry sixteen of it.
    private const string Simulator = """
        import json, sys, time
        for line in sys.stdin:
            call = json.loads(line)
            time.sleep(float(sys.argv[2]))
            at, x = call["variables"], call["inputs"]["x"]
            print(json.dumps({"id": call["id"], "value": (x - at["a"]) ** 2 + (x - at["b"]) ** 2}), flush=True)
        """;

    public static async Task MeasureAsync(Scoreboard board)
    {
        (RunResult Result, double Percent) four = await RunAsync(4);
        Scoreboard.Note("calls made of 8,000", four.Result.Calls);
        board.AtLeast("efficiency of 4 silos of 4 slots, %", four.Percent, 87);
        foreach (int silos in (int[])[2, 1])
        {
            (RunResult result, double percent) = await RunAsync(silos);
            Scoreboard.Note($"efficiency of {silos} of them, %", Results.Essence(result) == Results.Essence(four.Result)
                ? percent
                : throw new InvalidOperationException("The number of silos changed the result."));
        }
    }

    /// <summary>The stores take turns, so that a change in the machine's load falls on both.</summary>
    public static async Task OnPostgresAsync(Scoreboard board)
    {
        using Postgres server = new();
        List<(double Folder, double Database)> pairs = [];
        while (pairs.Count < 3)
        {
            (RunResult Result, double Percent) folder = await RunAsync(4);
            (RunResult Result, double Percent) database = await RunAsync(4, postgres: server);
            pairs.Add(Results.Essence(folder.Result) == Results.Essence(database.Result)
                ? (folder.Percent, database.Percent)
                : throw new InvalidOperationException("The store changed the result."));
        }

        Scoreboard.Note("efficiency of 4 silos of 4 slots on SQLite, %", Scoreboard.Median(pairs.Select(pair => pair.Folder)));
        Scoreboard.Note("on PostgreSQL, %", Scoreboard.Median(pairs.Select(pair => pair.Database)));
        board.AtMost("points lost on PostgreSQL", Scoreboard.Median(pairs.Select(pair => pair.Folder - pair.Database)), 3);
    }

    public static async Task WithParallelAsync(Scoreboard board)
    {
        (RunResult result, double percent) = await RunAsync(4, CallSeconds, 4 * Slots);
        board.AtLeast("efficiency of 4 silos of 4 slots with parallel 16 and 50 ms calls, %", percent, 95);
        Note(result);
        Scoreboard.Note("the same calls through bare pipes, with no rounds, %", await BareAsync(result.Calls));
        (result, percent) = await RunAsync(4, 0.01, 4 * Slots);
        Scoreboard.Note("with 10 ms calls, %", percent);
        Note(result);

        static void Note(RunResult run) => Scoreboard.Note(
            $"its own busy share of {run.Calls:N0} calls in {run.Rounds} rounds and {run.Seconds:F2} s, %", 100 * run.Busy.Value);
    }

    /// <summary>What the machine allows at best: the simulators are started and fed, and nothing else is done.</summary>
    private static async Task<double> BareAsync(long calls)
    {
        const int Processes = 4 * Slots;
        string python = JsonSerializer.Deserialize<string>(SleepyCluster.Python.Value);
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, Processes).Select(_ =>
            Task.Factory.StartNew(Feed, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        return 100 * (calls / Processes) * CallSeconds / clock.Elapsed.TotalSeconds;

        void Feed()
        {
            string[] arguments = ["-c", Simulator, "bare", FormattableString.Invariant($"{CallSeconds}")];
            using var simulator = Process.Start(
                new ProcessStartInfo(python, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true });
            for (long call = 0; call < calls / Processes; call++)
            {
                simulator.StandardInput.WriteLine("""{"id": 1, "variables": {"a": 1, "b": 1}, "inputs": {"x": 0.1}}""");
                _ = simulator.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The simulator ended.");
            }

            simulator.StandardInput.Close();
        }
    }

    /// <summary>The clock runs from the submission until the client has the result, so the simulators' start counts.</summary>
    private static async Task<(RunResult, double)> RunAsync(
        int silos, double callSeconds = CallSeconds, int? parallel = null, Postgres postgres = null)
    {
        using var cluster = SleepyCluster.On(postgres);
        cluster.Place.Write("sim.py", Simulator);
        for (int silo = 0; silo < silos; silo++)
        {
            await cluster.StartSiloAsync($"silo{silo}", callSeconds, Slots);
        }

        await using SastroClient client = new(cluster.Location);
        await Eventually.TrueAsync(async () => (await client.GetSilosAsync()).Count == silos, "every silo");
        var clock = Stopwatch.StartNew();
        string id =
            await client.SubmitAsync(cluster.Place.PathOf(SleepyCluster.RunFile), new() { Budget = 8000, Parallel = parallel });
        RunResult result = await client.WatchAsync(id);
        return result.Status == RunStatus.Completed
            ? (result, 100 * result.Calls * callSeconds / (silos * Slots) / clock.Elapsed.TotalSeconds)
            : throw new InvalidOperationException($"The run did not complete: {result.Message}");
    }
}
