using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// A constraint that fails on every draw, at every point nearby, shows no way in, and the aim alone would lead farther out. So
/// the search looks far and wide, and first against the aim, since a constraint that matters opposes it.
/// </summary>
internal static class Seeking
{
    /// <summary>The distances, in radii of the first region.</summary>
    private static readonly double[] Rungs = [1, 2, 3, 5, 8, 15, 50];

    /// <summary>Whether the centre breaks a constraint whose excess is the same at all these points.</summary>
    public static bool IsLost(SearchContext context, Observation centre, IEnumerable<Observation> near) =>
        context.Random.Index().Any(each =>
        context.ExcessOf(each.Index) is var excess && centre.Of(each.Item.Excess) > 0
        && near.Where(point => !point.HasFailed).All(point => point.Of(excess) >= centre.Of(excess))
            && centre.ErrorOf(excess) == 0
        && near.Count(point => !point.HasFailed && point.Of(excess) == centre.Of(excess)) > context.Dimensions);

    /// <summary>
    /// Points within the bounds, the likeliest first. They may still break a known constraint or lie off a grid.
    /// </summary>
    public static IEnumerable<double[]> Points(SearchContext context, Region region, ModelInputs inputs, long key)
    {
        double[] uphill = context.Box.Step(region.Centre, inputs.VariablesAt(inputs.Expand(context.Aim).Gradient));
        IEnumerable<double[]> directions = Enumerable.Range(0, 2 * context.Dimensions)
            .Select(index => Geometry.RandomDirection(key, index / 2, context.Dimensions)
                .Times(Math.Sqrt(context.Dimensions) * (index % 2 == 0 ? 1 : -1)));
        return Rungs.Select(rung => uphill.Select(each => each > 0 ? rung : each < 0 ? -rung : 0).ToArray())
            .Concat(directions.Select((direction, index) => direction.Times(Rungs[2 + (index / 2 % 3)])))
            .Select(step => context.Box.Move(region.Centre, step.Times(context.FirstRadius)))
            .DistinctBy(point => string.Join(' ', point));
    }

    /// <summary>The first point that breaks the constraints clearly less, or else the centre.</summary>
    public static Observation Found(SearchContext context, Observation centre, Observation[] seen) =>
        seen.FirstOrDefault(point => Breach(context, point) <= Breach(context, centre) / 2)
        ?? seen.Prepend(centre).MinBy(point => Breach(context, point))!;

    public static bool IsClearlyOutside(SearchContext context, Observation point) => context.Random.Index().Any(each =>
        context.ExcessOf(each.Index) is var excess && point.Of(excess) > Constants.ClearErrors * point.ErrorOf(excess));

    /// <summary>Whether a point must not become the centre, whatever it gains.</summary>
    public static bool HasStrayed(SearchContext context, Observation centre, Observation point) =>
        !point.HasFailed && (LeavesCounts(context, centre, point) || GoesFartherOut(context, centre, point));

    /// <summary>It leaves the ground where a constraint's events can be counted, for that where every draw breaks it.</summary>
    private static bool LeavesCounts(SearchContext context, Observation centre, Observation point) =>
        context.Random.Index().Any(each =>
            context.ExcessOf(each.Index) is var excess && context.Sampler.Forms.IsLogOdds(excess)
            && point.Of(excess) > Math.Max(0, centre.Of(excess)) && point.Values[each.Item.Excess.Statistics[0]] is 0 or 1
            && point.Of(each.Item.Excess) > 0);

    /// <summary>
    /// An excess may level off, as that of a frequency does near zero, and then no penalty outweighs the aim's gains. So
    /// from a centre that is clearly outside, the search never goes farther out: the funnel of Gould and Toint.
    /// </summary>
    private static bool GoesFartherOut(SearchContext context, Observation centre, Observation point) =>
        IsClearlyOutside(context, centre) && Breach(context, point) > Breach(context, centre);

    private static double Breach(SearchContext context, Observation point) => point.HasFailed ? double.PositiveInfinity
        : context.Penalties.Select((penalty, j) => penalty.Weight * Math.Max(0, point.Of(context.ExcessOf(j)))).Sum();
}
