using Sastro.Storage.Runs;
using Sastro.Text;

namespace Sastro.Grains.Runs;

/// <summary>How a stored run's simulator differs from the one that is there now, and what the user is told of it.</summary>
/// <param name="record">The stored run.</param>
/// <param name="now">The fingerprint of today's files; null if no silo could take it.</param>
internal sealed class SimulatorChange(RunRecord record, Dictionary<string, string>? now)
{
    private const int MostWarnings = 10;
    private const string Opening = "the simulator was changed after ";

    /// <summary>Only files that both have count: one that has appeared since is most likely the simulator's own output.</summary>
    private readonly string[] changed =
    [
        .. from file in record.Fingerprint ?? []
           where now?.GetValueOrDefault(file.Key) is { } hash && hash != file.Value
           select file.Key,
    ];

    /// <summary>For a run that is left as it is.</summary>
    public string? Note => changed.Length > 0 ? $"the simulator has changed since the run {record.Id} used it: {Names(changed)}."
        : record.Fingerprint is null && now is { Count: > 0 }
            ? $"the run {record.Id} was stored by a release that kept no fingerprint of its simulator, so nothing shows "
                + $"whether {Names(now.Keys)} changed since. If so, start a new run."
        : null;

    /// <summary>The same id promises the same problem. Only a failed run is expected to have had its simulator mended.</summary>
    /// <exception cref="BadInputException">The simulator has changed.</exception>
    public void RefuseSameId()
    {
        if (changed.Length > 0 && record.Status != RunStatus.Failed)
        {
            throw new BadInputException(
                $"The run {record.Id} exists, but its simulator has changed since: {Names(changed)}. Choose another --id, with "
                + $"--from {record.Id} to start at its solution, or first: sastro delete {record.Id}. "
                + $"To go on with it all the same: sastro resume {record.Id}");
        }
    }

    /// <summary>The run as it goes on with today's files. If it mixes values of two versions, its result says so.</summary>
    public RunRecord Accept(RunRecord resumed)
    {
        RunResult before = record.ToResult([]);
        bool warns = changed.Length > 0 && before.Calls > before.FailedCalls
            && resumed.Warnings.Count(each => each.StartsWith(Opening, StringComparison.Ordinal)) < MostWarnings;
        string warning = $"{Opening}{UserText.Count(before.Calls)} calls: {Names(changed)}. If that changed its values, the "
            + $"search has mixed the two versions; start a new run with --from {record.Id}.";
        return resumed with
        {
            Fingerprint = now ?? resumed.Fingerprint,
            Warnings = warns ? [.. resumed.Warnings, warning] : resumed.Warnings,
        };
    }

    private static string Names(IEnumerable<string> files) => UserText.List(files.Select(UserText.Quote));
}
