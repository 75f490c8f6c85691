using Sastro.Core.Aims;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The plan for the budget. Small samples do the travelling, each level is several times the last, and the last takes what
/// is left.
/// </summary>
internal sealed class SampleSchedule(SearchContext context)
{
    private LevelSampler Sampler => context.Sampler;

    private SearchPlan Plan => context.Plan;

    /// <summary>The fewest draws on which every statistic of the aim has a meaning.</summary>
    public long Least => Sampler.AtLeast(Math.Max(
        Plan.Settings.MinSampleSize, Plan.Aim.Statistics.Any(each => each.Kind is StatisticKind.Sd or StatisticKind.Variance) ? 2
            : 1));

    public long First(long left, bool countsEvents = false)
    {
        long gradients = left / (context.Dimensions + 1);
        long size = Math.Max(Math.Min(gradients / 100, Constants.WideRound), gradients / 2048);
        size = Math.Max(size, gradients >= 60 ? 2 * Sampler.Unit : gradients >= 30 ? Sampler.Unit : 1);
        size = context.Slots == 1 ? size : Math.Max(Math.Min(size, context.Slots / Constants.LeastWidePoints), Wide(left));
        double tail = Plan.Aim.Statistics.Max(each => each.Kind switch
        {
            StatisticKind.Mean => countsEvents ? 32 : 1,
            StatisticKind.Quantile or StatisticKind.Cvar => 3 / Math.Min(each.Level, 1 - each.Level),
            StatisticKind.Prob => 32,
            _ => 8,
        });
        size = Math.Max(size, Math.Min((long)tail, gradients / 20));
        return Plan.AffordsCensus(size * 2) && gradients > 30 * Plan.CensusRows ? Plan.CensusRows
            : Math.Max(Least, Sampler.AtMost(size, 1));
    }

    /// <summary>The draws at which the points that a round can use fill its slots.</summary>
    public long Wide(long left) => Sampler.AtMost(
        Math.Max(1,
            Math.Min(context.Slots, left / 4) / (KnownPoints.Coefficients(context.Dimensions) + Constants.LeastWidePoints)), 1);

    /// <summary>The draws that must agree at one point before the search takes it that there is no noise.</summary>
    public long Decisive(SearchState state) => Decisive(Plan.MaxSeconds is null ? Plan.Budget : state.Calls + state.CallsLeft);

    private long Decisive(long budget) => Sampler.AtLeast(Plan.NoiseDimensions > 0
        ? Math.Max(Math.Min(32, budget / 10), budget / 64)
        : Math.Clamp(budget / 200, 2, 32));

    /// <summary>
    /// The size of the next paired level. Zero if the calls left pay for none that would be worth more than this one.
    /// </summary>
    /// <param name="size">This level's.</param>
    /// <param name="left">The calls left.</param>
    /// <param name="points">The points that a level needs.</param>
    public long Next(long size, long left, double points)
    {
        long most = (long)(left / points);
        long rung = Sampler.Best((long)Math.Min(Constants.LevelGrowth * size, most / Constants.LevelsLeft));
        long next = rung >= 2 * size || (rung > size && Plan.AffordsCensus(rung)) ? rung : Sampler.Best(most);
        next = Plan.AffordsCensus(next) ? next : Fitted(next);
        return next >= Constants.LeastGrowth * size || (next > size && Plan.AffordsCensus(next)) ? next : 0;
    }

    /// <summary>The largest size within the limit whose points fill whole waves of slots.</summary>
    public long Fitted(long size) => context.Slots == 1 || size <= 1 || size >= 8 * context.Slots ? size
        : Sampler.AtMost(size >= context.Slots ? size - (size % context.Slots)
            : context.Slots / ((context.Slots + size - 1) / size), 64);
}
