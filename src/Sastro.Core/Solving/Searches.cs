using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving;

internal static class Searches
{
    public static ISearch For(SearchPlan plan, SearchBox box)
    {
        long curvatures = (long)box.Dimensions * box.Dimensions * plan.Aim.Statistics.Length;
        return plan.Settings.Preset != Presets.Auto ? new StencilSearch(plan, box)
            : box.Dimensions > Constants.MostDenseDimensions || curvatures > Constants.MostCurvatures ? new WideSearch(new(plan))
            : new AutoSearch(new(plan));
    }
}
