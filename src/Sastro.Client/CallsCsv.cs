using System.Text;
using Sastro.Core.Evaluation;
using Sastro.Storage.Calls;
using Sastro.Storage.Runs;
using Sastro.Text;
using static Sastro.Text.CsvCell;

namespace Sastro.Client;

/// <summary>Streams a run's record of calls out as CSV, a row a call.</summary>
internal sealed class CallsCsv
{
    /// <summary>The calls of a round are put in the order of their samples, as far as so many bytes allow.</summary>
    private const int MostSortedBytes = 8 << 20;
    private static readonly string[] OwnColumns = ["call", "round", "seed", "error", "seconds", "silo"];
    private readonly RunRecord run;
    private readonly CallRecord record;
    private readonly (string Name, int Length)[] outputs;
    private long written;

    /// <exception cref="BadInputException">The run has no record.</exception>
    public CallsCsv(RunRecord run)
    {
        this.run = run;
        record = run.Calls ?? throw new BadInputException(
            $"The run {run.Id} has no record of calls. One is kept for a program or a .NET class, unless the run file says "
            + "\"record\": false or the run was started by release 0.1.");
        int[]? lengths = run.State.OutputLengths ?? run.Round?.Shape?.Lengths;
        outputs =
            run.Plan.Outputs.Count == 0 ? [("value", 0)] : [.. run.Plan.Outputs.Select((name, i) => (name, lengths?[i] ?? 0))];
    }

    public string? Warning => record.Warning;

    /// <summary>Returns the number of calls.</summary>
    public async Task<long> WriteAsync(RunRepository runs, TextWriter writer, CancellationToken cancellation)
    {
        await writer.WriteAsync(string.Join(',', Header().Select(CsvCell.Text)) + LineEnd);
        (List<CallBatch> round, long bytes) = ([], 0);
        await foreach (CallBatch batch in runs.ReadCallsAsync(run.Key, record))
        {
            cancellation.ThrowIfCancellationRequested();
            if (round.Count > 0 && (round[0].Round != batch.Round || bytes > MostSortedBytes))
            {
                await WriteAsync(round, writer);
                (round, bytes) = ([], 0);
            }

            round.Add(batch);
            bytes += batch.Rows.Count + (sizeof(double) * batch.Point.Length);
        }

        await WriteAsync(round, writer);
        return written;
    }

    /// <summary>A user's name that one of the record's own columns has too is told apart by its kind.</summary>
    private static string Named(string kind, string name) => OwnColumns.Contains(name) ? $"{kind}.{name}" : name;

    private IEnumerable<string> Header() =>
    [
        "call", "round",
        .. run.Plan.Variables.Select(variable => Named("variable", variable.Name)),
        .. record.Inputs.Select(name => Named("input", name)),
        "seed",
        .. outputs.SelectMany(output => output.Length == 0
            ? [Named("output", output.Name)]
            : Enumerable.Range(1, output.Length).Select(item => $"{output.Name}[{Whole(item)}]")),
        "error", "seconds", "silo",
    ];

    private async Task WriteAsync(List<CallBatch> round, TextWriter writer)
    {
        StringBuilder line = new();
        foreach (CallBatch batch in round.OrderBy(batch => (batch.Request, batch.Calls.Start)))
        {
            string point = string.Join(',', batch.Point.Select(value => Number(value)).Prepend(Whole(batch.Round)));
            foreach (CallRow row in batch.ReadRows())
            {
                line.Clear().Append(Whole(++written)).Append(',').Append(point).Append(',');
                Array.ForEach(row.Inputs, input => line.Append(double.IsFinite(input) ? Number(input) : "").Append(','));
                line.Append(Whole(row.Seed)).Append(',');
                for (int output = 0; output < outputs.Length; output++)
                {
                    double[] given = row.Outputs.ElementAtOrDefault(output) ?? [];
                    for (int item = 0; item < Math.Max(1, outputs[output].Length); item++)
                    {
                        line.Append(item < given.Length ? Number(given[item]) : "").Append(',');
                    }
                }

                line.Append(CsvCell.Text(row.Error)).Append(',').Append(Number(Math.Round(row.Seconds, 9))).Append(',');
                await writer.WriteAsync(line.Append(CsvCell.Text(batch.Silo)).Append(LineEnd).ToString());
            }
        }
    }
}
