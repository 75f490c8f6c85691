using System.Diagnostics;
using Sastro.Core;
using Sastro.Core.Solving;
using Sastro.Storage.Runs;
using static Sastro.Grains.Telemetry.TelemetryNames;

namespace Sastro.Grains.Telemetry;

/// <summary>
/// One driver's spans. A span is exported only once it ends, and a run may take days or be killed. So the root span marks the
/// start and ends at once, and a last child marks the end.
/// </summary>
internal sealed class RunTrace(RunRecord run)
{
    private const int IterationsPerDoubling = 16;
    private const int BlocksPerDoubling = 4;
    private readonly Dictionary<string, long> blocksBySilo = [];
    private string? root;
    private Activity? step;
    private (SolverPhase Phase, int Iteration)? position;

    public Activity? Begin()
    {
        Activity? span = Tracing.StartRun(run.Key)?.SetTag(Tags.RunName, run.Name)
            .SetTag(Tags.Budget, run.Plan.Budget).SetTag(Tags.Calls, run.State.Calls);
        root = span is { Recorded: true } ? span.Id : null;
        return span;
    }

    /// <summary>Ends the open iteration's span if the solver has moved past it, and opens the next.</summary>
    public void Follow(SolverState state)
    {
        (SolverPhase Phase, int Iteration) now = (state.Phase, (state.Latest?.Iteration ?? 0) + 1);
        if (root is null || now == position)
        {
            return;
        }

        if (state.Latest is { } latest && position == (SolverPhase.Search, latest.Iteration))
        {
            step?.SetTag(Tags.Objective, latest.Value).SetTag(Tags.Radius, latest.Radius)
                .SetTag(Tags.SampleSize, latest.SampleSize).SetTag(Tags.Accepted, latest.Accepted);
        }

        Activity? ambient = Activity.Current;
        step?.SetTag(Tags.Calls, state.Calls).Stop();
        blocksBySilo.Clear();
        position = now;
        step = now.Phase switch
        {
            SolverPhase.Search when Tracing.Keeps(now.Iteration, IterationsPerDoubling) =>
                Tracing.Start(Spans.Iteration, root, run.Id)?.SetTag(Tags.Iteration, now.Iteration),
            SolverPhase.Validation => Tracing.Start(Spans.Validation, root, run.Id),
            _ => null,
        };

        // The span outlives this turn of the grain, and must not become the parent of whatever the turn goes on to do.
        Activity.Current = ambient;
    }

    /// <summary>Null for a block that gets no span. Each silo is counted apart, so that each shows in the trace.</summary>
    public string? ParentOfBlockOn(string silo) =>
        step is not null && Tracing.Keeps(blocksBySilo[silo] = blocksBySilo.GetValueOrDefault(silo) + 1, BlocksPerDoubling)
            ? step.Id
            : null;

    public Activity? End(RunStatus status, long calls)
    {
        step?.Stop();
        step = null;
        return Tracing.Start(Spans.End, root, run.Id)?.SetTag(Tags.Status, Words.Of(status)).SetTag(Tags.Calls, calls)
            .SetStatus(status == RunStatus.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
    }
}
