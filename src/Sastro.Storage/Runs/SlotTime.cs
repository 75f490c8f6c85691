namespace Sastro.Storage.Runs;

/// <summary>A run's use of the slots, in seconds summed over them.</summary>
/// <param name="Offered">The time of all slots that could run its simulator while it was driven.</param>
/// <param name="Used">The time of its blocks that have come back.</param>
/// <param name="Open">The time so far of those that are out. Without it, a run of long calls would look idle.</param>
internal sealed record SlotTime(double Offered, double Used, double Open)
{
    public double? Busy() => Offered > 0 && Used + Open > 0 ? Math.Min(1, (Used + Open) / Offered) : null;

    /// <summary>Blocks that were open earlier are lost, or else count in full when they come back.</summary>
    public SlotTime After(SlotTime? earlier) =>
        earlier is null ? this : new(earlier.Offered + Offered, earlier.Used + Used, Open);
}
