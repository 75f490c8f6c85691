using Sastro.Reports.Studies;
using Sastro.Storage.Runs;
using static System.FormattableString;

namespace Sastro.Studies;

/// <summary>Runs and scores every problem, solver and seed, a bounded number at a time.</summary>
internal sealed class StudyRunner(StudySettings settings, StudyFile[] files, IStudyProgress progress)
{
    /// <exception cref="OperationCanceledException">The user interrupted it, and its runs are saved.</exception>
    public async Task<Study> RunAsync(IReadOnlyList<double> tolerances, CancellationToken interrupt)
    {
        (IReadOnlyList<string> solvers, int repeats) = (settings.Solvers, settings.Repeats);
        var runs = new StudyRun[files.Length * solvers.Count * repeats];
        using RunExecutor executor = new(settings, progress.Notice, interrupt);
        Scorer[] scorers = [.. files.Select(file => new Scorer(file, settings.ScoreSamples, settings.Store.Runs, executor))];
        ParallelOptions bound =
            new() { MaxDegreeOfParallelism = await MostInFlightAsync(interrupt), CancellationToken = interrupt };
        await Parallel.ForAsync(0, runs.Length, bound, async (turn, cancellation) =>
        {
            // Seed by seed, so that a file which a silo refuses stops the study early.
            (int round, int problem) = Math.DivRem(turn, files.Length);
            (int seed, int solver) = (1 + (round / solvers.Count), round % solvers.Count);
            StudyFile file = files[problem];
            (RunRecord record, bool wasDone) = await executor.FinishAsync(
                file.IdOf(solvers[solver], seed), file.Submission with { Solver = solvers[solver], Seed = seed }, cancellation);
            RefuseIfExtended(record, file);
            runs[(((problem * solvers.Count) + solver) * repeats) + seed - 1] =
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
                + Invariant($"{file.Budget}. To run it anew, first: {settings.DeleteCommand(record.Id)}"));
        }
    }

    /// <summary>More runs than slots, so that the slots have work while a run is being saved.</summary>
    private async Task<int> MostInFlightAsync(CancellationToken interrupt)
    {
        if (settings.MostInFlight is { } given)
        {
            return given;
        }

        int slots = settings.Cluster is not { } cluster ? settings.Silo.Slots
            : (await settings.Store.Silos.ServingAsync()).Count == 0 ? 0
            : (await cluster.GetSilosAsync(interrupt)).Sum(silo => silo.Slots);
        return Math.Clamp(2 * slots, 8, 256);
    }
}
