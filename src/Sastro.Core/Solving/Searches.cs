using Sastro.Core.Solving.Auto;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving;

internal static class Searches
{
    /// <summary>
    /// The most free variables of a problem with constraints or grids, which always gets a full quadratic model.
    /// </summary>
    public const int MostLimitedVariables = 100;

    /// <param name="plan">In the user's units.</param>
    /// <param name="space">Its space.</param>
    /// <param name="box">The box of that space.</param>
    public static ISearch For(SearchPlan plan, Space space, SearchBox box)
    {
        if (plan.Settings.Preset != Presets.Auto)
        {
            return new StencilSearch(space.Pull(plan), box);
        }

        SearchContext context = new(plan);
        long curvatures = (long)box.Dimensions * box.Dimensions * plan.Aim.Statistics.Length;
        return context.Domain.IsDiscrete.Contains(true) ? new GridSearch(context)
            : plan.Aim.Constraints.Length > 0 ? new ConstrainedSearch(context)
            : box.Dimensions > Constants.MostDenseDimensions || curvatures > Constants.MostCurvatures ? new WideSearch(context)
            : new AutoSearch(context);
    }
}
