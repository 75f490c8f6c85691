using Sastro.Reports.Studies;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Cli.Studies;

/// <summary>Runs and scores every problem, solver and seed, a bounded number at a time.</summary>
internal sealed class StudyRunner(Invocation invocation, StudyFile[] files, string[] solvers, int repeats)
{
    /// <exception cref="OperationCanceledException">The user interrupted it, and its runs are saved.</exception>
    public async Task<Study> RunAsync(IReadOnlyList<double> tolerances)
    {
        var runs = new StudyRun[files.Length * solvers.Length * repeats];
        using StudyProgress progress = new(runs.Length);
        using RunCarrier carrier = new(invocation, progress.Notice);
        long? samples = invocation.Get(CompareOptions.ScoreSamples);
        Scorer[] scorers = [.. files.Select(file => new Scorer(file, samples, invocation.Store.Runs, carrier))];
        ParallelOptions bound =
            new() { MaxDegreeOfParallelism = await MostInFlightAsync(), CancellationToken = invocation.Interrupt };
        await Parallel.ForAsync(0, runs.Length, bound, async (turn, cancellation) =>
        {
            // Seed by seed, so that a file which a silo refuses stops the study early.
            (int round, int problem) = Math.DivRem(turn, files.Length);
            (int seed, int solver) = (1 + (round / solvers.Length), round % solvers.Length);
            StudyFile file = files[problem];
            (RunRecord record, bool wasDone) = await carrier.FinishAsync(
                file.IdOf(solvers[solver], seed), file.Submission with { Solver = solvers[solver], Seed = seed }, cancellation);
            RefuseIfExtended(record, file);
            runs[(((problem * solvers.Length) + solver) * repeats) + seed - 1] =
                await scorers[problem].ScoreAsync(record, cancellation);
            progress.Count(wasDone);
        });
        return StudyAnalysis.Of(scorers.Select(scorer => scorer.Describe()), runs, tolerances);
    }

    private void RefuseIfExtended(RunRecord record, StudyFile file)
    {
        if (record.Plan.Budget != file.Budget)
        {
            throw new BadInputException(
                Invariant($"The run {record.Id} was resumed with a budget of {record.Plan.Budget}, and the others have ")
                + Invariant($"{file.Budget}. To run it anew, first: {invocation.CommandLine($"delete {record.Id}")}"));
        }
    }

    /// <summary>More runs than slots, so that the slots have work while a run is being saved.</summary>
    private async Task<int> MostInFlightAsync()
    {
        if (invocation.Get(CompareOptions.Parallel) is { } given)
        {
            return (int)given;
        }

        int slots = !invocation.Get(Options.Cluster) ? invocation.SiloSettings.Slots
            : (await invocation.Store.Silos.ServingAsync()).Count == 0 ? 0
            : (await invocation.Client.GetSilosAsync(invocation.Interrupt)).Sum(silo => silo.Slots);
        return Math.Clamp(2 * slots, 8, 256);
    }
}
