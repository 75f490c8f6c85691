using Sastro.Core.Solving.Auto;
using Sastro.Core.Solving.Auto.Global;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving;

internal static class Searches
{
    /// <summary>
    /// The most free variables of a problem with constraints or grids, which always gets a full quadratic model.
    /// </summary>
    public const int MostLimitedVariables = 100;

    /// <summary>Far fewer are already too many to cover.</summary>
    public const int MostGlobalVariables = Constants.MostDenseDimensions;

    /// <param name="plan">In the user's units.</param>
    /// <param name="space">Its space.</param>
    /// <param name="box">The box of that space.</param>
    public static ISearch For(SearchPlan plan, Space space, SearchBox box) =>
        plan.Settings.Preset != Presets.Auto ? new StencilSearch(space.Pull(plan), box)
        : plan.Search == SearchKind.Global && box.Dimensions > 0 ? new GlobalSearch(plan)
        : Local(plan);

    /// <summary>The part of the auto solver that suits a plan.</summary>
    public static ISearch Local(SearchPlan plan)
    {
        SearchContext context = new(plan);
        SearchBox box = context.Box;
        long curvatures = (long)box.Dimensions * box.Dimensions * plan.Aim.Statistics.Length;
        return context.Domain.IsDiscrete.Contains(true) ? new GridSearch(context)
            : plan.Aim.Constraints.Length > 0 ? new ConstrainedSearch(context)
            : box.Dimensions > Constants.MostDenseDimensions
                || (curvatures > Constants.MostCurvatures && plan.Search == SearchKind.Local) ? new WideSearch(context)
            : new AutoSearch(context);
    }
}
