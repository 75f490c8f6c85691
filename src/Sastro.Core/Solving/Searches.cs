namespace Sastro.Core.Solving;

internal static class Searches
{
    public static ISearch For(SearchPlan plan, SearchSpace space) => new StencilSearch(plan, space);
}
