using Sastro.Core.Evaluation;
using Sastro.Reports.Pages;
using Sastro.Storage.Calls;
using Sastro.Storage.Runs;

namespace Sastro.Cli.Output;

/// <summary>Reads the single calls behind a run's final estimate out of its record of calls.</summary>
internal static class FinalCalls
{
    /// <summary>By output, for those that are one number. Null unless the record reaches to the run's end.</summary>
    public static async Task<IReadOnlyDictionary<string, double[]>?> ReadAsync(RunRepository runs, RunRecord record, RunResult run)
    {
        if (record.Calls is not { IsFull: false } calls || run is not { Estimate: { } estimate, Outputs: { } outputs })
        {
            return null;
        }

        IReadOnlyList<string> names = record.Plan.Outputs.Count == 0 ? ["value"] : record.Plan.Outputs;
        (int Index, string Name)[] shown =
            [.. names.Index().Where(each => outputs.GetValueOrDefault(each.Item) is { IsList: false }).Take(SpreadSection.MostOutputs)];

        // The search called this point too, but chose it for those draws. The final estimate's calls are the last.
        Queue<double[]> last = new();
        await foreach (CallBatch batch in runs.ReadCallsAsync(record.Key, calls))
        {
            IEnumerable<CallRow> rows = batch.Point.SequenceEqual(record.State.Incumbent) ? batch.ReadRows() : [];
            foreach (CallRow row in rows.Where(row => row.Error.Length == 0 && row.Outputs.Length == names.Count))
            {
                last.Enqueue([.. shown.Select(output => row.Outputs[output.Index][0])]);
                _ = last.Count > estimate.Calls && last.TryDequeue(out _);
            }
        }

        return new OrderedDictionary<string, double[]>(
            shown.Select((output, i) => KeyValuePair.Create(output.Name, last.Select(row => row[i]).ToArray())));
    }
}
