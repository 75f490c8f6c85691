using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>One slot's hold on a simulator. One thread uses it at a time, so it may keep buffers or a child process.</summary>
internal interface IEvaluator : IDisposable
{
    /// <summary>
    /// The most draws that one <see cref="Evaluate"/> takes: hundreds for a formula, 1 where a call may be slow.
    /// </summary>
    int BatchSize { get; }

    /// <summary>The last lines that the simulator logged, bounded in size. Any thread may ask, during a call too.</summary>
    string? LogTail => null;

    /// <summary>A warning about a call that has been open for suspiciously long. Any thread may ask.</summary>
    string? Waiting => null;

    /// <summary>The outputs that the latest batch gave, and the problem does not list.</summary>
    IEnumerable<string> Unlisted => [];

    /// <summary>How many draws to give the next <see cref="Evaluate"/> at a point: from 1 to <see cref="BatchSize"/>.</summary>
    int NextBatchSize(ReadOnlySpan<double> point) => BatchSize;

    /// <summary>
    /// Calls F once for each draw. A value depends on its own draw alone, to the bit, never on its neighbours in the
    /// batch. A failed call gives NaN or an infinity.
    /// </summary>
    /// <param name="point">Every variable, fixed ones too, in the user's units.</param>
    /// <param name="draws">At most <see cref="BatchSize"/> draws.</param>
    /// <param name="values">
    /// Receives one column after another, each with a value for each draw: those of the statistics, and if there is room, then
    /// each number of the outputs.
    /// </param>
    /// <param name="cancellation">Ends a slow call with an <see cref="OperationCanceledException"/>.</param>
    void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation);

    /// <summary>Says what a failed draw of the latest batch was given and what went wrong, in words for the user.</summary>
    string DescribeFailure(int draw);

    /// <summary>From now on, a call whose outputs have other <see cref="Readout.Lengths"/> fails.</summary>
    void Expect(int[]? lengths)
    {
    }

    /// <summary>The <see cref="Readout.Lengths"/> of a draw of the latest batch that succeeded.</summary>
    int[] LengthsOf(int draw) => [];

    /// <summary>Every number that a program or class gave for a draw of the latest batch. Null for other kinds.</summary>
    IEnumerable<double>? OutputsOf(int draw) => null;

    /// <summary>What a draw of the latest batch was given and what it gave.</summary>
    CallRow RowOf(int draw) => throw new NotSupportedException("Only the calls of programs and classes are recorded.");
}
