using System.Collections.Concurrent;
using Sastro.Contracts;
using Sastro.Core;
using Sastro.Core.Solving;
using Sastro.Reports.Studies;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Studies;

/// <summary>
/// Scores the incumbents of one problem: exactly if it can be, else by an estimate on draws that are the same at every point
/// and that no run has seen.
/// </summary>
internal sealed class Scorer(StudyFile file, long? samples, RunRepository runs, RunExecutor executor)
{
    /// <summary>The runs have the seeds from 1.</summary>
    private const long Seed = 0;

    /// <summary>One sampler for all, whichever solver found the point.</summary>
    private const string Sampler = "sastro-df";
    private const int MostEstimatesInRun = 50;
    private readonly ConcurrentDictionary<string, Lazy<Task<StoredScore>>> estimates = new();
    private readonly ConcurrentDictionary<string, long> calls = new();
    private readonly ConcurrentBag<double> finalErrors = [];
    private (SearchPlan Plan, double? Value)? start;

    private Func<double[], double>? Truth => file.Problem is { Plan.Aim.HasRandomConstraints: false } known ? known.Truth : null;

    /// <summary>The problem, once all its runs have been scored.</summary>
    public StudyProblem Describe()
    {
        (SearchPlan plan, double? startValue) = start!.Value;
        return new()
        {
            Name = file.Label,
            Goal = Words.Of(plan.Goal),
            Budget = plan.Budget,
            ScoreSamples = Truth is null ? SamplesFor(plan) : null,
            ScoringCalls = calls.Values.Sum(),
            ScoreError = Truth is null && !finalErrors.IsEmpty ? Intervals.Median([.. finalErrors])?.Value : null,
            StartValue = startValue,
            Constraints = [.. plan.Aim.Constraints.Select(constraint => constraint.Text)],
            Variables = plan.Variables,
            Optimum = file.Problem?.OptimalValue,
        };
    }

    public async Task<StudyRun> ScoreAsync(RunRecord record, CancellationToken cancellation)
    {
        RunResult result = record.ToResult([]);
        bool completed = result.Status == RunStatus.Completed;
        List<Score> progress = [];
        StoredScore? last = null;
        foreach ((long held, double[] point) in Incumbents(record, completed ? await runs.ReadHistoryAsync(record) : null))
        {
            // A point with no score leaves the curve where it was.
            last = await ScoreAsync(record, point, cancellation);
            bool isRefused = last.Broken is not null || (result.Feasible == false && point.SequenceEqual(record.State.Incumbent));
            progress.AddRange(last.Mean is { } value ? [new(held, value, !isRefused)] : Array.Empty<Score>());
        }

        double? startValue = progress is [{ Calls: 0 } first, ..] ? first.Value : null;
        bool scored = completed && last!.Mean is not null;
        string? refusal = !completed ? null
            : result.Feasible == false ? "it found no point that meets the constraints"
            : last!.Broken is { } broken ? $"on the scoring draws its answer breaks {UserText.List(broken)}"
            : null;
        lock (finalErrors)
        {
            start = (record.Plan, start?.Value ?? startValue);
        }

        if (scored)
        {
            finalErrors.Add(last!.StandardError);
        }

        return new()
        {
            Problem = file.Label,
            Solver = result.Solver.Preset,
            Seed = result.Seed,
            Id = result.Id,
            Status = Words.Of(result.Status),
            Message = refusal is not null || scored ? refusal
                : completed ? $"its solution could not be scored: {last!.Failure}"
                : result.Message ?? $"it was {Words.Of(result.Status)}",
            Solution = result.Solution,
            Calls = result.Calls,
            Value = scored && refusal is null ? last!.Mean : null,
            Feasible = refusal is not null ? false : scored ? true : null,
            Progress = progress,
        };
    }

    private static string[] BrokenIn(RunResult run) =>
        [.. run.Constraints.Where(each => each.Holds == false).Select(each => each.Formula)];

    /// <summary>The start, and each point that the run moved to; only the start if it has no history that counts.</summary>
    private List<(long Calls, double[] Point)> Incumbents(RunRecord record, IReadOnlyList<IterationRecord>? history)
    {
        List<(long Calls, double[] Point)> moves = [(0, [.. record.Plan.Variables.Select(variable => variable.Start)])];
        IEnumerable<(long Calls, double[] Point)> held = history is null ? []
            : history.Select(each => (each.Calls, each.Point)).Append((record.State.Calls, record.State.Incumbent));
        foreach ((long after, double[] point) in held.Where(each => !each.Point.SequenceEqual(moves[^1].Point)))
        {
            moves.Add((after, point));
        }

        // Estimates are paid for, and exact values take time too. Of a long run, the last point of each stretch is enough.
        int most = Truth is null ? MostEstimatesInRun : StudyAnalysis.Steps;
        return moves.Count <= most ? moves
            : [.. moves.GroupBy(move => Math.Ceiling((double)move.Calls * most / record.Plan.Budget))
                .Select(stretch => stretch.Last())];
    }

    private long SamplesFor(SearchPlan plan)
    {
        long wanted = samples ?? Math.Max(100, plan.Budget / 20);
        return plan.AffordsCensus(wanted) ? Math.Max(2, plan.CensusRows) : wanted;
    }

    private async Task<StoredScore> ScoreAsync(RunRecord record, double[] point, CancellationToken cancellation)
    {
        if (Truth is { } truth)
        {
            double exact = truth(point);
            return Math.Abs(exact) <= 1e307 ? new(0, exact) : new(0, Failure: "the objective is too large to compute with there");
        }

        long size = SamplesFor(record.Plan);
        string id = file.IdOf(point, size);
        StoredScore? score = await runs.ReadScoreAsync(record.Key, id);
        if (score is null)
        {
            string sampler = record.Plan.NeedsAuto() ? Presets.Auto : Sampler;
            Submission estimate = file.Submission with { Seed = Seed, Solver = sampler, Samples = size, At = point };
            score = await estimates.GetOrAdd(id, _ => new(() => EstimateAsync(id, estimate, cancellation))).Value;

            // A failure is not kept, so that a mended simulator gets another try.
            await (score.Mean is null ? Task.CompletedTask : runs.SaveScoreAsync(record.Key, id, score));
        }

        estimates.TryAdd(id, new(Task.FromResult(score)));
        calls[id] = score.Calls;
        return score;
    }

    private async Task<StoredScore> EstimateAsync(string id, Submission submission, CancellationToken cancellation)
    {
        RunResult run = (await executor.FinishAsync(id, submission, cancellation)).Record.ToResult([]);
        if (await runs.VersionAsync(id) is { } version)
        {
            await runs.TryDeleteAsync(id, version);
        }

        return run.Estimate is { } estimate
            ? new(run.Calls, estimate.Mean, estimate.StandardError)
            {
                Broken = run.Feasible == false ? BrokenIn(run) : null,
            }
            : new(run.Calls, Failure: run.Message ?? "the estimate was cancelled");
    }
}
