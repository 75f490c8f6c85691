using Sastro.Core.Sampling;

namespace Sastro.Core.Evaluation;

/// <summary>One sample to take at one point.</summary>
/// <param name="Point">Every variable, in the user's units.</param>
/// <param name="Design">The draws.</param>
/// <param name="KeepValues">The solver wants the values themselves beside their statistics.</param>
internal sealed record SampleRequest(double[] Point, SampleDesign Design, bool KeepValues = false);

/// <summary>The samples that the solver needs before it can decide anything. All of them may be in flight at once.</summary>
/// <param name="Requests">The samples.</param>
/// <param name="Probe">Try one draw of each sample first, so that a point that always fails costs little.</param>
/// <param name="RetryAllowance">The calls that the budget leaves for retries.</param>
internal sealed record Round(IReadOnlyList<SampleRequest> Requests, bool Probe, long RetryAllowance);

/// <summary>
/// What became of a request: statistics of every draw, or a failure. Draws are never dropped, since that biases
/// the mean.
/// </summary>
internal sealed record SampleOutcome(SampleStatistics Statistics, double[]? Values = null, string? Failure = null)
{
    /// <summary>The sample failed only because the budget had no call left for a retry.</summary>
    public bool Starved { get; init; }
}

internal sealed record RoundOutcome(IReadOnlyList<SampleOutcome> Samples, long Calls, long FailedCalls);
