using System.Diagnostics;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Files;
using Sastro.Text;

namespace Sastro.Simulators;

/// <summary>Calls a simulator of any kind, and works out from each call the columns that the statistics are taken of.</summary>
internal sealed class ColumnEvaluator(SimulatorSlot slot, InputModel model, StatisticTable table) : IEvaluator
{
    private readonly OutputRead[] reads = [.. table.Reads.Keys];
    private readonly Formula[] columns = [.. table.Columns];
    private readonly Operand[] inputs = [.. model.All.Skip(model.Variables.Count).Select(quantity => quantity.Place)];
    private readonly bool isOneOutput = table.Columns is [{ Instructions: [] } only] && table.Reads.Values.Contains(only.Result);
    private int[]? lengths;
    private DrawBatch? latest;
    private double secondsPerCall;

    public int BatchSize => slot.BatchSize;

    public string? LogTail => slot.LogTail;

    public string? Waiting => slot.Waiting;

    public IEnumerable<string> Unlisted => slot.Outputs?.Unlisted ?? [];

    public CallAccount? Account => slot.Account;

    private Workspace Values => slot.Inputs.Workspace;

    public int NextBatchSize(ReadOnlySpan<double> point) => slot.NextBatchSize(point);

    public void Expect(int[]? lengths) => this.lengths = lengths;

    public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
    {
        int count = (latest = draws).Count;
        slot.Inputs.Fill(point, draws);
        Call(point, draws, cancellation);
        if (isOneOutput)
        {
            slot.Read(reads[0], values[..count]);
        }
        else
        {
            FillColumns(values, count);
        }

        if (values.Length > columns.Length * count)
        {
            FillOutputs(values[(columns.Length * count)..], count);
        }

        slot.Inputs.FailUndrawn(values);
    }

    public string DescribeFailure(int draw)
    {
        double[] values = new double[latest!.Count];
        bool wasCalled =
            slot.Outputs is { } outputs ? outputs[draw] is not null : reads.All(read => HasValue(read, draw, values));
        Formula? failed = !wasCalled ? null : columns.FirstOrDefault(column =>
        {
            Values.Evaluate(column, values);
            return !double.IsFinite(values[draw]);
        });
        if (failed is null && table.Outputs.Count > 0)
        {
            return slot.DescribeFailure(draw);
        }

        string? text = table.Statistics.FirstOrDefault(statistic => columns[statistic.Column] == failed)?.Text;
        string cause = slot.Inputs.ExplainUndrawn(draw)
            ?? slot.Inputs.ExplainValue(failed!, $"the formula{(text is null ? "" : $" in {UserText.Brief(text)}")}", draw);
        IEnumerable<string> given = (slot.Outputs?[draw] ?? []).Zip(table.Outputs).Where(each => each.First.Items is null)
            .Select(each => $"{UserText.Brief(each.Second.Name)} = {UserText.Number(each.First.Number)}");
        return $"{cause}, at {UserText.List(given.Prepend(slot.Inputs.DescribeDraw(draw)))}";
    }

    public int[] LengthsOf(int draw) =>
        [.. slot.Outputs?[draw]!.Select(value => value.Items?.Length ?? 0) ?? table.Outputs.Select(_ => 0)];

    public IEnumerable<double>? OutputsOf(int draw) => slot.Outputs?[draw]?.SelectMany(value => value.Items ?? [value.Number]);

    public CallRow RowOf(int draw) => new(
        latest!.Seed(draw),
        secondsPerCall,
        Array.ConvertAll(inputs, place => Values.Value(place, draw)),
        Array.ConvertAll(slot.Outputs![draw] ?? [], value => value.Items ?? [value.Number]),
        "");

    public void Dispose() => slot.Dispose();

    private void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        if (slot.Outputs is not { } outputs)
        {
            slot.Call(point, draws, cancellation);
            return;
        }

        outputs.Clear(draws.Count);
        long began = Stopwatch.GetTimestamp();
        slot.Call(point, draws, cancellation);
        secondsPerCall = Stopwatch.GetElapsedTime(began).TotalSeconds / draws.Count;
        outputs.Check(draws.Count, lengths, reads);
    }

    private void FillColumns(Span<double> values, int count)
    {
        foreach ((OutputRead read, Operand place) in table.Reads)
        {
            slot.Read(read, Values.Column(place));
        }

        for (int column = 0; column < columns.Length; column++)
        {
            Values.Evaluate(columns[column], values[(column * count)..]);
        }

        // A call that failed stays failed, even if no column looked at it.
        for (int draw = 0; slot.Outputs is { } outputs && draw < count; draw++)
        {
            values[draw] = outputs[draw] is null ? double.NaN : values[draw];
        }
    }

    private void FillOutputs(Span<double> values, int count)
    {
        foreach ((int output, int length) in lengths!.Index())
        {
            for (int item = 0; item < Math.Max(1, length); item++, values = values[count..])
            {
                slot.Read(new(output, ReadKind.Item, item), values[..count]);
            }
        }
    }

    private bool HasValue(OutputRead read, int draw, double[] scratch)
    {
        slot.Read(read, scratch);
        return double.IsFinite(scratch[draw]);
    }
}
