using Sastro.Core.Models;
using Sastro.Core.Sampling;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving.Auto.Global;

/// <summary>Chooses where local searches set out from.</summary>
internal static class Starts
{
    /// <summary>A Latin hypercube within the bounds, moved onto the grids and into the known constraints.</summary>
    public static IEnumerable<double[]> Scatter(SearchContext context, int count)
    {
        (SearchBox box, double[] start, ulong key) = (context.Box, context.Plan.Start(), CounterHash.RunKey(~context.Plan.Seed));
        int[][] cells = [.. Enumerable.Range(0, box.Dimensions).Select(axis =>
            Enumerable.Range(0, count).OrderBy(cell => CounterHash.At(CounterHash.At(key, axis), cell)).ToArray())];
        return Enumerable.Range(0, count)
            .Select(index => GridRepair.Near(context.Domain, box.Move(start, [.. cells.Select((order, axis) =>
            Portable.Lerp(box.RoomBelow(start, axis), box.RoomAbove(start, axis), (order[index] + 0.5) / count))])))
                .OfType<double[]>();
    }

    /// <summary>
    /// First come the least point of a quadratic through them all, which finds the foot of a funnel under its ripples, and the
    /// points that have no better one nearby, as in multi-level single linkage. The others follow by their values.
    /// </summary>
    public static double[][] Rank(SearchContext context, Place[] scatter)
    {
        Place[] sorted = [.. scatter.Where(place => place.Score != Score.Worst).OrderBy(place => place.Score)];
        double[] isolation = [.. sorted.Select((place, i) =>
            sorted[..i].Select(better => Distance(context, place.Point, better.Point)).Append(double.MaxValue).Min())];
        double usual = isolation.Order().ElementAt(isolation.Length * 2 / 3);
        double[][] ranked = [.. sorted.Index().OrderBy(each => isolation[each.Index] >= usual ? each.Index : (4 * each.Index) + 8)
            .Select(each => each.Item.Point)];
        return [.. ranked[..1], .. Trend(context, sorted) is { } foot ? [foot]
            : (double[][])[], .. ranked.Skip(1).Take(Constants.MostPadding)];
    }

    /// <summary>A start beside a good optimum, since better ones often lie next to good ones.</summary>
    public static double[]? Hop(SearchContext context, double[] from, int key) => GridRepair.Near(
        context.Domain, context.Box.Move(
            from, Geometry.RandomDirection(context.Plan.Seed, key, context.Dimensions).Times(1 + (key % 4 / 2.0))));

    /// <summary>In scales, along the axis on which they differ most.</summary>
    public static double Distance(SearchContext context, double[] a, double[] b) => context.Box.Step(a, b).Max(Math.Abs);

    private static double[]? Trend(SearchContext context, Place[] sorted)
    {
        // Ranks in place of values, so that a few huge ones do not decide it.
        Place[] used = [.. sorted.Where((_, i) => i % (1 + (sorted.Length / (3 * Constants.MostPoints))) == 0)];
        double radius = 10 * Math.Sqrt(context.Dimensions);
        Region region =
            new(context.Domain, Shape.Round([.. Enumerable.Repeat(1.0, context.Dimensions)]), sorted[0].Point, radius);
        Quadratic trend =
            new Regression([.. used.Select(place => region.PlaceOf(place.Point))], [.. used.Select(_ => 1.0)], 100, region.Closed)
            .Fit([.. used.Select((_, rank) => (double)rank / used.Length)]);
        Cut[] cuts = [.. region.Bounds(null), .. region.Planes];
        return used.Length <= 2 * context.Dimensions ? null
            : GridRepair.Near(
                context.Domain, region.PointAt(StepSolver.Solve(Aims.Expression.FirstStatistic, region.Inputs([trend]), cuts)));
    }
}
