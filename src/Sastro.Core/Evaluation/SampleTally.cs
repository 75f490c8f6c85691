using System.Text.Json.Serialization;
using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>A page that waits for its last calls, or for the pages before it.</summary>
internal sealed class WaitingPage
{
    public SampleStatistics Statistics { get; set; }

    public double[]? Values { get; set; }

    public int Filled { get; set; }
}

/// <summary>The progress of one request. Results may come in any order and more than once. Its properties are stored.</summary>
internal sealed class SampleTally
{
    /// <summary>The calls of this wave that have no result yet.</summary>
    public List<CallRange> Open { get; set; } = [];

    /// <summary>Calls from here on belong to no wave yet.</summary>
    public long Issued { get; set; }

    public long MergedPages { get; set; }

    public SampleStatistics Merged { get; set; }

    public Dictionary<long, WaitingPage> Pages { get; set; } = [];

    /// <summary>How often each draw that still lacks a value has failed.</summary>
    public SortedDictionary<long, int> FailedDraws { get; set; } = [];

    public bool RetryWorked { get; set; }

    /// <summary>Some draw will never have a value.</summary>
    public bool Lost { get; set; }

    public bool Starved { get; set; }

    public string? Failure { get; set; }

    /// <summary>The draw that <see cref="Failure"/> tells of, if it failed in this wave.</summary>
    public long? FailureDraw { get; set; }

    [JsonIgnore]
    public bool NeedsRetry => !Lost && FailedDraws.Count > 0;

    /// <summary>
    /// Takes in the calls of a segment that are still open, and returns how many there were and how many failed.
    /// </summary>
    public (long Calls, long Failed) Record(SampleRequest request, Segment segment, int retries)
    {
        long number = segment.Start / request.Design.PageSize;
        CallRange page = request.Design.Page(number);
        (long calls, long failed) = segment.Values is { } values
            ? RecordValues(number, page, segment.Start, values, retries)
            : (RecordPage(number, page, segment.Page), 0);
        if (Lost)
        {
            Pages.Clear();
            FailedDraws.Clear();
        }
        else if (!request.KeepValues)
        {
            MergeFinishedPages(request.Design);
        }

        return (calls, failed);
    }

    /// <summary>
    /// Keeps the account of the wave's first failed draw, so that the message does not depend on who replied
    /// first.
    /// </summary>
    public void NoteFailure(BlockResult result)
    {
        Segment segment = Array.Find(result.Segments, segment => PageReducer.FirstFailure(segment.Values) >= 0);
        long draw = segment.Start + PageReducer.FirstFailure(segment.Values);
        if (FailureDraw is null || draw < FailureDraw)
        {
            (Failure, FailureDraw) = (result.Failure, draw);
        }
    }

    public SampleOutcome Outcome(SampleRequest request)
    {
        if (Lost)
        {
            return new(default, Failure: Failure ?? "the call failed") { Starved = Starved };
        }

        bool isCensus = request.Design.Kind == SamplerKind.Census;
        if (!request.KeepValues)
        {
            return new(Merged with { IsExact = isCensus });
        }

        double[] values = [.. Pages.OrderBy(page => page.Key).SelectMany(page => page.Value.Values!)];
        return new(PageReducer.ReduceSample(request.Design, values) with { IsExact = isCensus }, values);
    }

    private long RecordPage(long number, CallRange page, SampleStatistics statistics)
    {
        // A page that is partly known already is finished from values; the rest of it is simply handed out again.
        if (!Open.Exists(range => range.Intersect(page) == page))
        {
            return 0;
        }

        CallRange.Remove(Open, page);
        Pages[number] = new() { Statistics = statistics, Filled = (int)page.Count };
        for (long draw = page.Start; FailedDraws.Count > 0 && draw < page.End; draw++)
        {
            RetryWorked |= FailedDraws.Remove(draw);
        }

        return page.Count;
    }

    private (long Calls, long Failed) RecordValues(long number, CallRange page, long start, double[] values, int retries)
    {
        (long calls, long failed) = (0, 0);
        foreach (CallRange range in CallRange.Remove(Open, new(start, start + values.Length)))
        {
            if (!Pages.TryGetValue(number, out WaitingPage? waiting))
            {
                Pages[number] = waiting = new() { Values = new double[page.Count] };
            }

            calls += range.Count;
            for (long draw = range.Start; draw < range.End; draw++)
            {
                if (SampleStatistics.IsUsable(values[draw - start]))
                {
                    waiting.Values![draw - page.Start] = values[draw - start];
                    waiting.Filled++;
                    RetryWorked |= FailedDraws.Remove(draw);
                    continue;
                }

                failed++;
                if (!Lost)
                {
                    Lost = (FailedDraws[draw] = FailedDraws.GetValueOrDefault(draw) + 1) > retries;
                }
            }
        }

        return (calls, failed);
    }

    private void MergeFinishedPages(SampleDesign design)
    {
        while (Pages.TryGetValue(MergedPages, out WaitingPage? page) && page.Filled == design.Page(MergedPages).Count)
        {
            Merged = Merged.Merge(page.Values is null ? page.Statistics : PageReducer.Reduce(page.Values, design.GroupSize));
            Pages.Remove(MergedPages++);
        }
    }
}
