namespace Sastro.Grains.Telemetry;

/// <summary>
/// Every name that telemetry shows. Users' dashboards and alerts depend on them; docs/monitoring.md explains each.
/// </summary>
internal static class TelemetryNames
{
    /// <summary>The meter and the activity source.</summary>
    public const string Source = "Sastro";

    public static class Metrics
    {
        public const string Calls = "sastro.calls";
        public const string FailedCalls = "sastro.calls.failed";
        public const string CallDuration = "sastro.call.duration";
        public const string SiloCalls = "sastro.silo.calls";
        public const string SetAside = "sastro.silo.set_aside";
        public const string SiloFaults = "sastro.silo.faults";
        public const string Slots = "sastro.slots";
        public const string QueuedBlocks = "sastro.blocks.queued";
        public const string ActiveRuns = "sastro.runs.active";
        public const string EndedRuns = "sastro.runs.ended";
        public const string CheckpointDuration = "sastro.checkpoint.duration";
        public const string StoreOutages = "sastro.store.outages";
        public const string Objective = "sastro.run.objective";
        public const string Radius = "sastro.run.radius";
        public const string SampleSize = "sastro.run.sample_size";
        public const string BudgetUsed = "sastro.run.budget_used";
        public const string Busy = "sastro.run.busy";
        public const string Feasible = "sastro.run.feasible";
        public const string BrokenConstraints = "sastro.run.constraints_broken";
        public const string InfeasibleRuns = "sastro.runs.infeasible";
    }

    public static class Spans
    {
        public const string Run = "run";
        public const string Iteration = "iteration";
        public const string Validation = "validation";
        public const string Block = "block";
        public const string End = "end";
    }

    public static class Tags
    {
        public const string RunId = "sastro.run.id";
        public const string RunName = "sastro.run.name";
        public const string Status = "sastro.status";
        public const string State = "sastro.state";
        public const string Silo = "sastro.silo";
        public const string Fault = "sastro.fault";
        public const string Queue = "sastro.queue";
        public const string Budget = "sastro.budget";
        public const string Calls = "sastro.calls";
        public const string Iteration = "sastro.iteration";
        public const string Objective = "sastro.objective";
        public const string Radius = "sastro.radius";
        public const string SampleSize = "sastro.sample_size";
        public const string Accepted = "sastro.accepted";
        public const string Point = "sastro.point";
    }
}
