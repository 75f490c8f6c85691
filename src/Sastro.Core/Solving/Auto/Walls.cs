using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// Points where the simulator fails, or where the aim jumps by far too much, outline a constraint that nobody stated.
/// </summary>
internal static class Walls
{
    /// <summary>The points to fit models to, their places, and the plane that parts them from the others nearby.</summary>
    public static (Observation[] Points, double[][] Places, Cut? Wall) Part(
        SearchContext context, AutoState memory, Region region)
    {
        double centre = context.AimOf(memory, memory.Centre);
        (Observation Point, double[] Place, double Length, double Rise)[] all =
        [
            .. from point in memory.Known
               let place = region.PlaceOf(point.Point)
               let length = Vectors.Length(place)
               where length < 1e6
               select (point, place, length, context.AimOf(memory, point) - centre),
        ];

        // A rise is judged against the changes at the other points, as they would be at its distance.
        var others = all.Where(each => each.Length > 0 && double.IsFinite(each.Rise) && each.Rise != 0).ToArray();
        double[] steepness = [.. others.Select(each => Math.Abs(each.Rise) / (each.Length * (1 + each.Length))).Order()];
        double usual =
            steepness.Length < 3 || memory.Prior is null ? double.PositiveInfinity : steepness[steepness.Length * 2 / 5];
        double Expected(double[] u) => memory.Prior is { } prior && context.Plan.Aim.IsOneMean
            ? Math.Abs(Vectors.Dot(Matrices.Apply(prior.Curvatures, u), u)) * Portable.Pow(region.Radius / prior.Radius, 2) / 20
            : double.PositiveInfinity;
        bool IsBeyond((Observation Point, double[] Place, double Length, double Rise) each) => !double.IsFinite(each.Rise)
            || (each.Rise > 0 && each.Rise < SearchContext.DropPenalty(memory, each.Point))
            || each.Rise > Constants.Cliff * Math.Max(Expected(each.Place),
                Math.Max(usual * Math.Max(2, each.Length * (1 + each.Length)), each.Point.Spread > 0 ? memory.Centre.Spread : 0));
        var good = all.Where((each, i) => i == 0 || !IsBeyond(each)).ToArray();
        var bad = all.Skip(1).Where(IsBeyond).OrderBy(each => each.Length).ToArray();
        Cut? wall = null;
        for (double reach = 16; wall is null && bad.Length > 0 && bad[0].Length < Math.Min(4, reach) && reach >= 1; reach /= 2)
        {
            // An edge that bends may be straight enough nearby.
            wall = Separator.Between(
                [.. good.Where(each => each.Length <= reach).Select(each => each.Place)],
                [.. bad.Where(each => each.Length <= reach).Select(each => each.Place)]);
        }

        return ([.. good.Select(each => each.Point)], [.. good.Select(each => each.Place)], wall);
    }
}
