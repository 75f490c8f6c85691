using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>A page that waits for its last calls, or for the pages before it.</summary>
internal sealed class WaitingPage
{
    public SampleStatistics[]? Statistics { get; set; }

    /// <summary>One column after another.</summary>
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

    /// <summary>By column. Empty until a page has been merged.</summary>
    public SampleStatistics[] Merged { get; set; } = [];

    /// <summary>The values of the merged pages, if they are to be kept; see <see cref="SampleOutcome.Values"/>.</summary>
    public double[]? Kept { get; set; }

    public Dictionary<int, Histogram>? Histograms { get; set; }

    public Dictionary<long, WaitingPage> Pages { get; set; } = [];

    /// <summary>How often each draw that still lacks a value has failed.</summary>
    public SortedDictionary<long, int> FailedDraws { get; set; } = [];

    public bool RetryWorked { get; set; }

    /// <summary>The draws that kept failing, and are left out.</summary>
    public long Dropped { get; set; }

    /// <summary>More draws will never have a value than may be left out.</summary>
    public bool Lost { get; set; }

    public bool Starved { get; set; }

    public string? Failure { get; set; }

    /// <summary>The draw that <see cref="Failure"/> tells of, if it failed in this wave.</summary>
    public long? FailureDraw { get; set; }

    [JsonIgnore]
    public bool NeedsRetry => !Lost && FailedDraws.Count > 0;

    /// <summary>Takes in the calls of a block that are still open, lists them, and returns how many of them failed.</summary>
    public long Record(SampleRequest request, BlockResult result, int retries, List<CallRange> accepted)
    {
        SampleDesign design = request.Design;

        // One histogram stands for all of a block's whole pages, so they count together or not at all.
        bool takesPages = result.Histograms.Length == 0
            || result.Segments.All(segment => segment.Page is null || IsOpen(design.Page(segment.Start / design.PageSize)));
        for (int i = 0; takesPages && i < result.Histograms.Length; i++)
        {
            HistogramOf(request.Readout.Ranked[i]).Add(result.Histograms[i]);
        }

        long failed = 0;
        foreach (Segment segment in result.Segments)
        {
            if (segment.Values is { } values)
            {
                failed += RecordValues(request, segment.Start, values, retries, accepted);
            }
            else if (takesPages)
            {
                RecordPage(design, segment, accepted);
            }

            if (Lost)
            {
                Pages.Clear();
                FailedDraws.Clear();
            }

            MergeFinishedPages(request);
        }

        return failed;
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

    /// <summary>Gives a failed draw up. Its values are NaN.</summary>
    public void Drop(SampleRequest request, long draw)
    {
        FailedDraws.Remove(draw);
        Lost |= ++Dropped > request.MayDrop;
        CallRange page = request.Design.Page(draw / request.Design.PageSize);
        WaitingPage waiting = Pages[draw / request.Design.PageSize];
        waiting.Filled++;
        for (long place = draw - page.Start; place < waiting.Values!.Length; place += page.Count)
        {
            waiting.Values[place] = double.NaN;
        }
    }

    public SampleOutcome Outcome(SampleRequest request)
    {
        if (Lost)
        {
            return new(request.Design, [], Failure: Failure ?? "the call failed") { Starved = Starved };
        }

        MergeFinishedPages(request);
        bool isCensus = request.Design.Kind == SamplerKind.Census;

        // Strata with gaps are no longer equally likely, so such a sample gets the error of plain draws.
        SampleStatistics[] columns =
            [.. Merged.Select(column => column with { IsExact = isCensus, Groups = Dropped > 0 ? column.Calls : column.Groups })];
        return new(request.Design, columns, Kept) { Histograms = Histograms, DropCause = Dropped > 0 ? Failure : null };
    }

    private bool IsOpen(CallRange page) => CallRange.Within(Open, page).FirstOrDefault() == page;

    private Histogram HistogramOf(int column) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Histograms ??= [], column, out _) ??= new();

    private void RecordPage(SampleDesign design, Segment segment, List<CallRange> accepted)
    {
        // A page that is partly known already is finished from values; the rest of it is simply handed out again.
        long number = segment.Start / design.PageSize;
        CallRange page = design.Page(number);
        if (!IsOpen(page))
        {
            return;
        }

        accepted.AddRange(CallRange.Remove(Open, page));
        Pages[number] = new() { Statistics = segment.Page, Filled = (int)page.Count };
        for (long draw = page.Start; FailedDraws.Count > 0 && draw < page.End; draw++)
        {
            RetryWorked |= FailedDraws.Remove(draw);
        }
    }

    private long RecordValues(SampleRequest request, long start, double[] values, int retries, List<CallRange> accepted)
    {
        SampleDesign design = request.Design;
        (long number, int count, long failed) = (start / design.PageSize, values.Length / design.Width, 0);
        CallRange page = design.Page(number);
        foreach (CallRange range in CallRange.Remove(Open, new(start, start + count)))
        {
            if (!Pages.TryGetValue(number, out WaitingPage? waiting))
            {
                Pages[number] = waiting = new() { Values = new double[page.Count * design.Width] };
            }

            accepted.Add(range);
            for (long draw = range.Start; draw < range.End; draw++)
            {
                if (SampleStatistics.IsUsable(values[draw - start]))
                {
                    for (int column = 0; column < design.Width; column++)
                    {
                        waiting.Values![(column * page.Count) + draw - page.Start] = values[(column * count) + draw - start];
                    }

                    waiting.Filled++;
                    RetryWorked |= FailedDraws.Remove(draw);
                    continue;
                }

                failed++;
                if (!Lost && (FailedDraws[draw] = FailedDraws.GetValueOrDefault(draw) + 1) > retries)
                {
                    Drop(request, draw);
                }
            }
        }

        return failed;
    }

    private void MergeFinishedPages(SampleRequest request)
    {
        SampleDesign design = request.Design;
        while (!Lost && Pages.TryGetValue(MergedPages, out WaitingPage? page) && page.Filled == design.Page(MergedPages).Count)
        {
            SampleStatistics[] columns = page.Statistics ?? Reduce(request, design.Page(MergedPages), page.Values!);
            Merged = Merged.Length == 0 ? columns : [.. Merged.Zip(columns, (sum, next) => sum.Merge(next))];
            Pages.Remove(MergedPages++);
        }
    }

    private SampleStatistics[] Reduce(SampleRequest request, CallRange page, double[] values)
    {
        int count = (int)page.Count;
        if (request.KeepValues)
        {
            Kept ??= new double[request.Readout.Columns * request.Design.Calls];
            for (int column = 0; column < request.Readout.Columns; column++)
            {
                Array.Copy(values, column * count, Kept, (column * request.Design.Calls) + page.Start, count);
            }
        }
        else
        {
            Array.ForEach(request.Readout.Ranked, column => HistogramOf(column).Add(values.AsSpan(column * count, count)));
        }

        return PageReducer.ReduceColumns(values, request.Design);
    }
}
