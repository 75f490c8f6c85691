using System.Text.Json.Serialization;
using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>What is read of each call, and what is kept of it. The design's width counts all of its numbers.</summary>
/// <param name="Columns">The columns of the statistics. Any numbers after them are the simulator's outputs.</param>
/// <param name="Ranked">The columns that need a <see cref="Histogram"/> unless their values are kept.</param>
/// <param name="Lengths">For each output, its length as a list, or 0 for one number. Null until a call has shown them.</param>
internal sealed record Readout(int Columns, int[] Ranked, int[]? Lengths = null)
{
    public static Readout One { get; } = new(1, []);
}

/// <summary>One sample to take at one point.</summary>
/// <param name="Point">Every variable, in the user's units.</param>
/// <param name="Design">The draws.</param>
/// <param name="KeepValues">The solver wants the values of the statistics' columns, beside their summaries.</param>
internal sealed record SampleRequest(double[] Point, SampleDesign Design, bool KeepValues = false)
{
    public Readout Readout { get; init; } = Readout.One;

    /// <summary>How many draws may keep failing and be left out. With more, the sample fails.</summary>
    public long MayDrop { get; init; }
}

/// <summary>The samples that the solver needs before it can decide anything. All of them may be in flight at once.</summary>
/// <param name="Requests">The samples.</param>
/// <param name="Probe">Try one draw of each sample first, so that a point that always fails costs little.</param>
/// <param name="RetryAllowance">The calls that the budget leaves for retries.</param>
internal sealed record Round(IReadOnlyList<SampleRequest> Requests, bool Probe, long RetryAllowance);

/// <summary>What became of a request: a summary of every draw, or a failure.</summary>
/// <param name="Design">The draws.</param>
/// <param name="Columns">One summary for each number of a call. Empty after a failure.</param>
/// <param name="Values">If they were to be kept: each statistic's column in turn, in the order of the calls.</param>
/// <param name="Failure">Why there is no summary.</param>
internal sealed record SampleOutcome(
    SampleDesign Design, SampleStatistics[] Columns, double[]? Values = null, string? Failure = null)
{
    /// <summary>By column, for the ranked ones whose values were not kept.</summary>
    public Dictionary<int, Histogram>? Histograms { get; init; }

    /// <summary>The sample failed only because the budget had no call left for a retry.</summary>
    public bool Starved { get; init; }

    /// <summary>Why draws were left out, if any were. Their values are NaN, and the summaries are of the others.</summary>
    public string? DropCause { get; init; }

    [JsonIgnore]
    public long Dropped => Failure is null ? Design.Calls - Statistics.Calls : 0;

    /// <summary>The first column, which is all that an aim of one mean has.</summary>
    [JsonIgnore]
    public SampleStatistics Statistics => Columns.FirstOrDefault();

    /// <summary>Some of the calls of a sample whose values were kept, as a sample of their own.</summary>
    public SampleOutcome Slice(CallRange calls)
    {
        SampleDesign design = Design with { Groups = calls.Count, GroupSize = 1, Width = (int)(Values!.Length / Design.Calls) };
        double[] values = new double[design.Calls * design.Width];
        for (int column = 0; column < design.Width; column++)
        {
            ValuesOf(column)[(int)calls.Start..(int)calls.End].CopyTo(values.AsSpan(column * (int)calls.Count));
        }

        return new(design, PageReducer.ReduceColumns(values, design), values);
    }

    public ReadOnlySpan<double> ValuesOf(int column) => Values.AsSpan(column * (int)Design.Calls, (int)Design.Calls);
}

/// <summary>The samples of a round, and its books.</summary>
internal sealed record RoundOutcome(IReadOnlyList<SampleOutcome> Samples, RoundProgress Progress);
