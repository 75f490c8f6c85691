using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>The stored part of a <see cref="RoundLedger"/>.</summary>
internal sealed class RoundProgress
{
    public int Wave { get; set; }

    public long Calls { get; set; }

    public long FailedCalls { get; set; }

    public long RetryCalls { get; set; }

    /// <summary>That of the first call that succeeded in the first request that had one, while the run knows none.</summary>
    public OutputShape? Shape { get; set; }

    public int ShapeRequest { get; set; }

    /// <summary>The lengths that an earlier wave showed, which the later ones must keep.</summary>
    public int[]? Lengths { get; set; }

    public string[] Unlisted { get; set; } = [];

    public List<SampleTally> Samples { get; set; } = [];
}

/// <summary>
/// Keeps the books of one round, and is the failure policy of every kind of simulator. A round is worked in waves: a
/// probe if asked for, the samples, then retries. What a wave holds is decided only when the one before is complete,
/// so the calls made never depend on timing.
/// </summary>
internal sealed class RoundLedger
{
    /// <summary>A point at which so many draws fail, and none works, is taken to have no value.</summary>
    public const int MostProbes = 3;
    private readonly int retries;
    private long openCalls;

    public RoundLedger(Round round, int retries, RoundProgress? saved = null)
    {
        Round = round;
        this.retries = retries;
        Progress = saved ?? new() { Samples = [.. round.Requests.Select(request => FirstWave(request, round.Probe))] };
        ExpectLengths();
        CountOpenCalls();
    }

    public Round Round { get; private set; }

    public RoundProgress Progress { get; }

    public long OpenCalls => openCalls;

    public bool IsComplete => openCalls == 0;

    public IEnumerable<(int Request, CallRange Calls)> Open =>
        Progress.Samples.SelectMany((tally, request) => tally.Open.Select(range => (request, range)));

    /// <summary>Takes in a result of the current wave, and returns those of its calls that were news.</summary>
    public IReadOnlyList<CallRange> Record(int request, BlockResult result)
    {
        SampleTally tally = Progress.Samples[request];
        List<CallRange> news = [];
        long failed = tally.Record(Round.Requests[request], result, retries, news);
        if (failed > 0)
        {
            tally.NoteFailure(result);
        }

        if (result.Shape is { } shape
            && (Progress.Shape is not { } known || (request, shape.Draw).CompareTo((Progress.ShapeRequest, known.Draw)) < 0))
        {
            (Progress.Shape, Progress.ShapeRequest) = (shape, request);
        }

        long accepted = news.Sum(range => range.Count);
        Progress.Unlisted = BlockNotes.Union(Progress.Unlisted, result.Unlisted);
        Progress.FailedCalls += failed;
        Progress.Calls += accepted;
        openCalls -= accepted;
        if (accepted > 0 && openCalls == 0)
        {
            OpenNextWave();
        }

        return news;
    }

    public RoundOutcome Outcome() =>
        new([.. Progress.Samples.Select((tally, request) => tally.Outcome(Round.Requests[request]))], Progress);

    private static SampleTally FirstWave(SampleRequest request, bool probe)
    {
        long calls = probe ? 1 : request.Design.Calls;
        return new() { Open = [new(0, calls)], Issued = calls };
    }

    private void OpenNextWave()
    {
        Progress.Wave++;
        Progress.Lengths = Progress.Shape?.Lengths;
        ExpectLengths();
        for (int request = 0; request < Progress.Samples.Count; request++)
        {
            SampleTally tally = Progress.Samples[request];
            SampleRequest sample = Round.Requests[request];
            tally.FailureDraw = null;
            if (tally.NeedsRetry)
            {
                OpenRetries(tally, sample);
            }

            // Until a draw has worked here, they go one at a time.
            bool noneWorked = tally.Dropped == tally.Issued;
            tally.Lost |= noneWorked && tally.Dropped >= MostProbes;
            if (tally is { Lost: false, NeedsRetry: false } && tally.Issued < sample.Design.Calls)
            {
                tally.Open.Add(new(tally.Issued, noneWorked ? tally.Issued + 1 : sample.Design.Calls));
                tally.Issued = tally.Open[^1].End;
            }
        }

        CountOpenCalls();
    }

    private void ExpectLengths()
    {
        if (Progress.Lengths is { } lengths)
        {
            Round = Round with
            {
                Requests =
                    [.. Round.Requests.Select(request => request with { Readout = request.Readout with { Lengths = lengths } })],
            };
        }
    }

    private void OpenRetries(SampleTally tally, SampleRequest sample)
    {
        // One draw scouts until a retry has worked here: where failure is no accident, that spares retrying them all.
        bool mayDropAll = tally.Dropped + tally.FailedDraws.Count <= sample.MayDrop;
        int wanted = tally.RetryWorked || mayDropAll ? tally.FailedDraws.Count : 1;
        bool isStarved = Progress.RetryCalls + wanted > Round.RetryAllowance;
        if (isStarved && mayDropAll)
        {
            Array.ForEach([.. tally.FailedDraws.Keys], draw => tally.Drop(sample, draw));
            return;
        }

        bool isHopeless = tally is { Dropped: > 0, RetryWorked: false } && !mayDropAll;
        if (isStarved || isHopeless)
        {
            (tally.Lost, tally.Starved) = (true, !isHopeless);
            return;
        }

        Progress.RetryCalls += wanted;
        tally.Open.AddRange(tally.FailedDraws.Keys.Take(wanted).Select(draw => new CallRange(draw, draw + 1)));
    }

    private void CountOpenCalls() => openCalls = Open.Sum(open => open.Calls.Count);
}
