using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Storage;
using Sastro.Storage.Documents;
using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Client;

/// <summary>What came of a copy.</summary>
/// <param name="Record">The run as the target has it.</param>
/// <param name="IsNew">False if the target had all of it already.</param>
/// <param name="OriginalGoesOn">The source's run is still being driven, or will be when its cluster is back.</param>
internal sealed record CopiedRun(RunRecord Record, bool IsNew, bool OriginalGoesOn);

/// <summary>
/// Decides what a copy of a run is, and what it may replace. A copy keeps its original's incarnation, by which a later copy
/// in either direction knows the same run.
/// </summary>
internal sealed class RunCopier(Store source, Store target)
{
    public async Task<CopiedRun> CopyAsync(string id, CopyOptions options, CancellationToken cancellation)
    {
        string copyId = options.Id ?? id;
        RunRecord original = (await new RunArchive(source).FindAsync(id)).Record;
        string? refusal = !RunIds.IsValid(copyId) ? $"The id is {UserText.Quote(copyId)}. An id has {RunIds.Rule}."
            : options.Simulator?.Trim() is "" ? "--simulator is empty. Give the name of a catalog entry."
            : source.Name == target.Name && copyId == id ? $"The run {id} is in that store. For a second one there, give --id."
            : null;
        if (refusal is not null)
        {
            throw new BadInputException(refusal);
        }

        // Nothing in the target drives the copy until it is resumed, so no call is paid for twice by surprise.
        bool goesOn = IsDriven(source, original);
        RunRecord copy = original.IsActive || goesOn ? original with { Status = RunStatus.Interrupted, Message = null } : original;
        using PatientDocuments from = new(source.Documents, TimeProvider.System, cancellation);
        using PatientDocuments to = new(target.Documents, TimeProvider.System, cancellation);
        while (true)
        {
            StoredRun? earlier = await target.Runs.ReadAsync(copyId);
            RunRecord next = copy with
            {
                Id = copyId,
                Writer = Tokens.New(),
                Simulator = options.Simulator ?? (earlier?.Record ?? original).Simulator,
            };
            await (earlier is null ? Task.CompletedTask : RefuseLossAsync(earlier.Record, original));
            if (earlier is not null && StandingOf(earlier.Record) == StandingOf(next))
            {
                return new(earlier.Record, IsNew: false, goesOn);
            }

            if (await new RunTransfer(from, to, cancellation).TryAsync(original.Key, next, options.Simulator, earlier?.Version))
            {
                return new(next, IsNew: true, goesOn);
            }
        }
    }

    private static bool IsDriven(Store store, RunRecord run) =>
        run.IsActive ? run.Owner is null || store.Locks.IsAlive(run.Owner, run.SavedAt) : run.Message == RunArchive.NoSilo;

    private static long CallsOf(RunRecord run) => run.ToResult([]).Calls;

    private static (RunStatus, long, long, double?, string?) StandingOf(RunRecord run) =>
        (run.Status, CallsOf(run), run.Plan.Budget, run.Plan.MaxSeconds, run.Simulator);

    private static byte[] BytesOf(IEnumerable<IterationRecord> history) =>
        StoredFormat.Write(new HistoryPage(null, [.. history]), StoredFormat.Default.HistoryPage);

    /// <summary>Only an earlier state of the same run may be replaced.</summary>
    private async Task RefuseLossAsync(RunRecord earlier, RunRecord original)
    {
        string? conflict = earlier.Incarnation != original.Incarnation ? $"holds another run called {earlier.Id}"
            : IsDriven(target, earlier) ? $"is running the run {earlier.Id}"
            : !await LeadsToAsync(earlier, original)
                ? $"holds the run {earlier.Id} at {UserText.Count(CallsOf(earlier))} calls, with work that this one lacks"
            : null;
        if (conflict is not null)
        {
            throw new BadInputException(
                $"The store {UserText.Escape(target.Name)} {conflict}, so nothing was copied. Give --id to copy it under "
                + "another name.");
        }
    }

    private async Task<bool> LeadsToAsync(RunRecord earlier, RunRecord later)
    {
        bool isExtended = later.Plan.Budget > earlier.Plan.Budget || later.Plan.MaxSeconds > earlier.Plan.MaxSeconds;
        if (CallsOf(earlier) > CallsOf(later)
            || (earlier.Status == RunStatus.Completed && later.Status != RunStatus.Completed && !isExtended))
        {
            return false;
        }

        IReadOnlyList<IterationRecord> past = await target.Runs.ReadHistoryAsync(earlier);
        IReadOnlyList<IterationRecord> whole = await source.Runs.ReadHistoryAsync(later);
        return BytesOf(past).SequenceEqual(BytesOf(whole.Take(past.Count)));
    }
}
