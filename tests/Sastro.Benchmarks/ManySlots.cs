using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using Sastro.Grains.Scheduling;
using Sastro.Problems;

namespace Sastro.Benchmarks;

/// <summary>
/// What one run gains from clusters that are too large to start: the real coordinator and scheduler on simulated time, with
/// calls of a minute, beside which messages cost nothing.
/// </summary>
internal static class ManySlots
{
    private const double CallSeconds = 60;

    public static Task MeasureAsync(Scoreboard board)
    {
        RunSource source = new(Valley.RunFile($$"""{"formula": "{{Valley.Formula}}"}"""), "valley.json", "/");
        Console.WriteLine("   budget   slots  parallel  rounds       gap  even: minutes  speed-up  uneven: minutes  speed-up");
        (long, int)[] cases = [(2000, 64), (2000, 1000), (100_000, 64), (100_000, 1000), (100_000, 10_000)];
        foreach ((long budget, int slots) in cases)
        {
            // As `check` advises, a plan leaves the budget ten rounds.
            foreach (long? parallel in (long?[])[null, Math.Min(slots, budget / 10)])
            {
                Problem problem = RunFileReader.Parse(source, new(Budget: budget) { Parallel = parallel });
                (SolverState end, double even, double evenWork) = Run(problem, slots, spread: 0);
                (_, double uneven, double unevenWork) = Run(problem, slots, spread: 0.5);
                Console.WriteLine(
                    $"  {budget,7} {slots,7} {parallel,9} {end.Waits,7} {Valley.Gap(end.Incumbent[0], end.Incumbent[1]),9:G2} "
                    + $"{even / 60,14:F0} {evenWork / even,9:F0} {uneven / 60,16:F0} {unevenWork / uneven,9:F0}");
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>Gives the run's seconds, and those that one slot would have taken for the same calls.</summary>
    private static (SolverState End, double Seconds, double Work) Run(Problem problem, int slots, double spread)
    {
        Coordinator coordinator = new(problem.Plan);
        RunProgress progress = new(coordinator, coordinator.Start());
        using BlockRunner runner = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        BlockScheduler scheduler = new(long.MaxValue, 0);
        scheduler.UseSilos(Enumerable.Range(0, slots).Chunk(100)
            .Select(silo => new SiloReport($"silo{silo[0]}", silo.Length, 0, 0, 0, false, [])));
        scheduler.OpenWave(progress.Ledger);
        PriorityQueue<Flight, double> flights = new();
        Random random = new(1);
        (double now, double work) = (0, 0);
        while (progress.Ledger is { } ledger)
        {
            while (scheduler.Next(now) is { } sent)
            {
                flights.Enqueue(sent, now + Enumerable.Range(0, (int)sent.Calls.Count).Sum(
                    _ => CallSeconds * MathNet.Numerics.Distributions.LogNormal.Sample(random, 0, spread)));
            }

            flights.TryDequeue(out Flight flight, out now);
            work += now - flight.SentAt;
            BlockResult result =
                runner.Run(problem.Plan.Seed, ledger.Round.Requests[flight.Request], flight.Calls, () => false, default);
            (long, int) position = progress.Position;
            scheduler.Arrive(flight, BlockReply.Of(result, now - flight.SentAt), now);
            progress.Record(flight.Request, result);
            scheduler.Close(flight, sameWave: progress.Position == position);
            if (progress.Position != position && progress.Ledger is { } next)
            {
                scheduler.OpenWave(next);
            }
        }

        return (progress.State, now, work);
    }
}
