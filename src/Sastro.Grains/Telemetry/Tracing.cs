using System.Diagnostics;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using Sastro.Contracts;
using Sastro.Grains.Oracles;
using static Sastro.Grains.Telemetry.TelemetryNames;

namespace Sastro.Grains.Telemetry;

/// <summary>Starts spans. Each is null unless traces are exported and the sampler keeps the run.</summary>
internal static class Tracing
{
    private static readonly ActivitySource Activities = new(Source);

    [ThreadStatic]
    private static ActivityTraceId? wantedTrace;

    /// <summary>
    /// Thins an endless series: keeps the first 2 × <paramref name="perDoubling"/> of it, and then that many, evenly spaced,
    /// each time the count doubles. <paramref name="perDoubling"/> is a power of two, and the series starts at 1.
    /// </summary>
    public static bool Keeps(long ordinal, int perDoubling) =>
        ordinal % Math.Max(1, (1L << BitOperations.Log2((ulong)ordinal)) / perDoubling) == 0;

    /// <summary>
    /// A root span whose trace id follows from the run, so that a resumed or handed-over run stays in its trace.
    /// </summary>
    public static Activity? StartRun(RunKey run)
    {
        // Naming the trace through a made-up parent would bypass the samplers that look at root spans only.
        Activity.TraceIdGenerator ??= () => wantedTrace ?? ActivityTraceId.CreateRandom();
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{run.Id}/{run.Incarnation}"));
        (Activity.Current, wantedTrace) = (null, ActivityTraceId.CreateFromBytes(hash.AsSpan(0, 16)));
        Activity? span = Activities.StartActivity(Spans.Run);
        wantedTrace = null;
        return span?.SetTag(Tags.RunId, run.Id);
    }

    public static Activity? Start(string name, string? parent, string runId) =>
        parent is not null && ActivityContext.TryParse(parent, null, out ActivityContext context)
            ? Activities.StartActivity(name, ActivityKind.Internal, context)?.SetTag(Tags.RunId, runId)
            : null;

    /// <summary>
    /// Makes a block's calls within its span. What a simulator says stays out of the span, since it may be secret.
    /// </summary>
    public static BlockReply Trace(BlockJob job, Func<BlockJob, BlockReply> evaluate)
    {
        BlockId block = job.Order.Id;
        using Activity? span = Start(Spans.Block, job.Order.TraceParent, block.Run.Id);
        BlockReply reply = evaluate(job);
        span?.SetTag(Tags.Point, block.Request)
            .SetTag(Tags.Calls, reply.Status == BlockStatus.Done ? reply.End - block.Start : 0)
            .SetStatus(reply.Problem is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
        return reply;
    }
}
