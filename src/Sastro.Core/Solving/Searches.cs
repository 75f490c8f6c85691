using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving;

internal static class Searches
{
    public static ISearch For(SearchPlan plan, SearchBox space) =>
        plan.Settings.Preset == Presets.Auto ? new AutoSearch(plan, space) : new StencilSearch(plan, space);
}
