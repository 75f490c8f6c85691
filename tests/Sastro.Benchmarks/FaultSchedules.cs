using System.Globalization;
using Sastro.Integration.Tests.Simulation;

namespace Sastro.Benchmarks;

/// <summary>Seeded schedules of faults, played on simulated time against the real driver and scheduler.</summary>
internal static class FaultSchedules
{
    private const int Count = 1000;

    /// <summary>Gives other seeds than 1 to 1,000.</summary>
    private const string FirstVariable = "SASTRO_FIRST_SCHEDULE";

    public static Task PlayAsync(Scoreboard board)
    {
        int first = int.Parse(Environment.GetEnvironmentVariable(FirstVariable) ?? "1", CultureInfo.InvariantCulture);
        SortedDictionary<string, int> struck = [];
        (int right, int mostKilled, double seconds) = (0, 0, 0);
        foreach (int seed in Enumerable.Range(first, Count))
        {
            using SimulatedCluster cluster = new(Schedule.Draw(seed));
            if (cluster.Play() is { } wrong)
            {
                Console.WriteLine($"  schedule {seed}: {wrong}");
            }
            else
            {
                right++;
            }

            (mostKilled, seconds) = (Math.Max(mostKilled, cluster.KilledByCall), seconds + cluster.Time.Now);
            foreach ((string kind, int times) in cluster.Struck)
            {
                struck[kind] = struck.GetValueOrDefault(kind) + times;
            }
        }

        foreach ((string kind, int times) in struck)
        {
            Scoreboard.Note($"faults: {kind}", times);
        }

        Scoreboard.Note("simulated hours", seconds / 3600);
        Scoreboard.Note("most silos killed by one call, amid other faults", mostKilled);
        board.AtLeast("schedules that end with the one-slot result, within the budget", right, Count);
        return Task.CompletedTask;
    }
}
