namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The sampling rule, and the plan for the budget. Small samples do the travelling. The sample grows once a step's
/// decrease is small beside the error of its paired estimate, and the last level takes what is left.
/// </summary>
internal sealed class SampleSchedule(SearchPlan plan, SharedSampler sampler, int dimensions)
{
    /// <summary>So many calls keep a small cluster busy in a round of one point.</summary>
    private const int WideRound = 16;

    private const int CallsThatRuleOutNoise = 32;

    /// <summary>A level that the calls left pay for fewer times than this would starve the last one.</summary>
    private const double RungsLeft = 3.5;

    /// <summary>A stencil and one trial.</summary>
    public int Points => (2 * dimensions) + 2;

    private long Least => Math.Max(sampler.Smallest, sampler.AtLeast(plan.Settings.MinSampleSize));

    /// <summary>A rare event may hide in any sample, so the proof of no noise grows with the budget.</summary>
    private long Decisive => Math.Max(Least, sampler.AtMost(Math.Max(CallsThatRuleOutNoise, plan.Budget / Points / 32), 1));

    /// <summary>A size that pays for 64 iterations or more, unless it is the least. Zero if none is affordable.</summary>
    public long First(long left)
    {
        long affordable = left / Points;
        long size = Math.Max(Math.Clamp(affordable / 64, 4, WideRound), affordable / 1024);
        return Math.Min(Math.Max(sampler.AtMost(size, 1), Least), sampler.Best(affordable));
    }

    /// <summary>Whether a search that has nowhere to go is over, since no larger sample could change its mind.</summary>
    public bool IsDecisive(AutoState memory) =>
        plan.AffordsCensus(memory.Level.Size) || (!memory.SawNoise && memory.LargestSize >= Decisive);

    /// <summary>Zero if the calls left pay for no iteration that would be worth more than the last.</summary>
    public long Next(AutoState memory, long left)
    {
        long size = memory.Level.Size;
        long affordable = left / (memory.KnowsCurvature ? dimensions + 2 : Points);
        return !memory.SawNoise ? Math.Min(sampler.Best(affordable), memory.Signal > 0 ? Least : Math.Max(size, Decisive))
            : memory.IsUnpaired == true ? Unpaired(size, memory.Signal, affordable)
            : Paired(memory, affordable, left);
    }

    /// <summary>Models on unrelated noise can be averaged, so many small ones lose nothing to one large one.</summary>
    private long Unpaired(long size, double signal, long affordable)
    {
        const double Growth = 1.5;
        long grown = Math.Min(Math.Max(size + 2, (long)(Growth * size)), affordable / 4);
        long wanted = signal > 0 ? size : Math.Max(size, grown);
        return affordable < size / 2 ? 0 : sampler.Best(affordable < Growth * wanted ? affordable : wanted);
    }

    private long Paired(AutoState memory, long affordable, long left)
    {
        (long size, double signal) = (memory.Level.Size, memory.Signal);
        long most = sampler.Best(affordable);
        long filled = Math.Max(most, sampler.AtMost(affordable, 4));
        if (affordable < size)
        {
            // A smaller sample would only add noise, unless the search is still on its way or the slopes have none.
            bool isHarmless = memory.Fit is { IsExact: true } && left > plan.Budget / 20;
            return signal > 2 * Math.Sqrt(dimensions) || isHarmless ? most : 0;
        }

        // The dearer an iteration is, the more its step must stand out to earn another on the same draws.
        double share = (double)size / affordable;
        double needed = 2 * Math.Sqrt(dimensions * share);
        if (signal > needed)
        {
            // A long way to go is better paid for with a sample under the first, but a size once needed stays needed.
            bool isLavish = signal > 32 * needed && share > 1.0 / 32 && size > Least && !plan.AffordsCensus(size)
                && size <= First(plan.Budget - plan.Validation);
            return affordable < 2 * size ? Math.Max(size, filled)
                : isLavish ? Math.Max(Least, sampler.AtMost(size / 2, 1))
                : size;
        }

        // Doubling an even sample divides its error by as much as quadrupling a plain one.
        long growth = sampler.Kind == SharedSamplerKind.Plain || share < 0.01 ? 4 : 2;
        long rung = sampler.Best(Math.Min(growth * size, (long)(affordable / RungsLeft)));

        // A last level must be of a size that suits its sampler. What that would leave over is spent before it,
        // or else added to it.
        long spare = sampler.Best(Math.Min(affordable - most, most));
        return Math.Max(size, rung >= 1.5 * size ? rung : spare >= size ? spare : filled);
    }
}
