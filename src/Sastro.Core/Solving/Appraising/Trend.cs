using Sastro.Core.Models;

namespace Sastro.Core.Solving.Appraising;

/// <summary>
/// What a search's steps have done, in all and of late. Local models miss the length of a bent valley, but the steps show it.
/// </summary>
/// <param name="Net">The sum of the changes of the search's value, those from one sample to the next too.</param>
/// <param name="Total">By how much the steps have changed the aim.</param>
/// <param name="Recent">The same, with older steps faded.</param>
/// <param name="Travel">By axis, the sum of the faded steps, in scales.</param>
/// <param name="Calls">The run's calls when they were last faded.</param>
internal sealed record Trend(double Net, double Total, double Recent, double[] Travel, long Calls)
{
    public static Trend None(int dimensions) => new(0, 0, 0, new double[dimensions], 0);

    /// <summary>The size of the whole gain. Noise inflates both measures of it, so the smaller counts.</summary>
    public double Gain() => Math.Min(Math.Abs(Net), Total);

    /// <summary>A step counts by a power of the share of the calls that had been made by then.</summary>
    public Trend At(long calls) => calls > Calls && Portable.Pow((double)Calls / calls, Thresholds.Fading) is var kept
        ? new(Net, Total, kept * Recent, Travel.Times(kept), calls)
        : this;

    public Trend After(double[] step, double change) => !(Math.Abs(Net) + Total + Math.Abs(change) + Vectors.Length(step) < 1e300)
        ? this
        : Vectors.Length(step) == 0 ? this with { Net = Net + change }
        : new(Net + change, Total + Math.Abs(change), Recent + Math.Abs(change), Travel.Plus(1, step), Calls);
}
