using Microsoft.Extensions.Logging;

namespace Sastro.Grains;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Run {RunId} goes on from {Calls} calls.")]
    public static partial void RunStarted(ILogger logger, string runId, long calls);

    [LoggerMessage(LogLevel.Information, "Run {RunId} is {Status} after {Calls} calls.")]
    public static partial void RunEnded(ILogger logger, string runId, string status, long calls);

    [LoggerMessage(LogLevel.Information, "Run {RunId} was cancelled, deleted or taken over.")]
    public static partial void RunSuperseded(ILogger logger, string runId);

    [LoggerMessage(LogLevel.Warning, "Run {RunId} waits for the store. {Cause}")]
    public static partial void StoreOutage(ILogger logger, string runId, string cause);

    [LoggerMessage(LogLevel.Warning, "Run {RunId}: {Warning}")]
    public static partial void RunWarning(ILogger logger, string runId, string warning);

    [LoggerMessage(LogLevel.Information, "Run {RunId} uses silo {Silo} again.")]
    public static partial void SiloTakenBack(ILogger logger, string runId, string silo);

    [LoggerMessage(LogLevel.Information, "Run {RunId} does not compare silos, since its simulator does not repeat its values.")]
    public static partial void Unrepeatable(ILogger logger, string runId);

    [LoggerMessage(LogLevel.Error, "Run {RunId} met an internal error.")]
    public static partial void SolverFault(ILogger logger, string runId, Exception fault);
}
