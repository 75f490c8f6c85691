namespace Sastro.Core.Models;

/// <summary>
/// Finds the plane that best parts two sets of points: the one halfway between the nearest points of their hulls.
/// </summary>
internal static class Separator
{
    private const int MostSteps = 400;

    /// <summary>The side of the plane that holds the good points. Null if no plane parts them from the bad ones.</summary>
    public static Cut? Between(double[][] good, double[][] bad)
    {
        // The method of Mitchell, Demyanov and Malozemov: move weight within a hull from its worst point to its best.
        (double[] ofGood, double[] ofBad) = (Vectors.Unit(good.Length, 0), Vectors.Unit(bad.Length, 0));
        double[] gap = bad[0].Plus(-1, good[0]);
        for (int step = 0; step < MostSteps; step++)
        {
            if (Improve(bad, ofBad, gap, 1) + Improve(good, ofGood, gap, -1) <= 0.01 * Vectors.Dot(gap, gap))
            {
                break;
            }
        }

        (double inner, double outer) = (good.Max(point => Vectors.Dot(gap, point)), bad.Min(point => Vectors.Dot(gap, point)));
        return outer > inner ? Cut.Of(gap, (inner + outer) / 2) : null;
    }

    private static double Improve(double[][] points, double[] weights, double[] gap, int sign)
    {
        double[] heights = [.. points.Select(point => sign * Vectors.Dot(gap, point))];
        int best = Array.IndexOf(heights, heights.Min());
        int worst = Enumerable.Range(0, points.Length).Where(i => weights[i] > 0).MaxBy(i => heights[i]);
        double[] move = points[best].Plus(-1, points[worst]);
        double slack = heights[worst] - heights[best];
        double share = slack > 0 ? Math.Min(weights[worst], slack / Vectors.Dot(move, move)) : 0;
        (weights[worst], weights[best]) =
            worst == best ? (weights[best], weights[best]) : (weights[worst] - share, weights[best] + share);
        Vectors.Add(gap, sign * share, move);
        return slack;
    }
}
