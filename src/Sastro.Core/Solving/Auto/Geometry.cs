using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto;

/// <summary>Chooses points that tell the model most where it knows least.</summary>
internal sealed class Geometry
{
    private readonly LocalModel model;
    private readonly double[] covariance;
    private readonly double pointVariance;
    private readonly double[][] directions;

    /// <summary>Each may have cost a projection into the known constraints.</summary>
    private readonly Dictionary<double, (double[] Point, double[] Place)[]> candidatesByReach = [];

    public Geometry(LocalModel model)
    {
        this.model = model;
        covariance = model.Regression.SlopeCovariance();
        pointVariance = (Constants.Bend * Constants.Bend) + Portable.Pow(model.Noise / model.Misfit, 2);
        (double[] variances, directions) = Matrices.Eigen(covariance, model.Region.Dimensions);
        Doubt = variances[^1] / pointVariance;
        HasBlindSpot = variances[^1] > 0.01 * Regression.Unknown;
    }

    /// <summary>The variance of the least known slope, over that of a slope from one new point.</summary>
    public double Doubt { get; }

    /// <summary>Whether there is a direction in which no point shows the slope.</summary>
    public bool HasBlindSpot { get; }

    /// <summary>A direction of length 1, as a pure function of two numbers.</summary>
    public static double[] RandomDirection(long key, int index, int dimensions)
    {
        ulong stream = CounterHash.At((ulong)key, index);
        double[] direction =
            [.. Enumerable.Range(0, dimensions).Select(axis => CounterHash.ToUniform(CounterHash.At(stream, axis)) - 0.5)];
        return direction.Times(1 / Vectors.Length(direction));
    }

    /// <summary>Up to so many points, each in a direction whose slope has more than the given doubt.</summary>
    /// <param name="most">The most points.</param>
    /// <param name="doubt">See <see cref="Doubt"/>.</param>
    /// <param name="reach">Their distance, as a share of the radius.</param>
    public List<double[]> Points(int most, double doubt, double reach)
    {
        List<double[]> chosen = [];
        if (Doubt <= doubt)
        {
            return chosen;
        }

        // Downhill first, so that of two equal candidates the one that may also gain is taken.
        double[] slopes = model.Expansion.Gradient;
        List<(double[] Point, double[] Place)> candidates =
            [.. candidatesByReach.GetValueOrDefault(reach) ?? (candidatesByReach[reach] =
        [
            .. from direction in directions.Reverse().Concat(model.Region.AxisDirections)
               from sign in Vectors.Dot(slopes, direction) > 0 ? (int[])[-1, 1] : [1, -1]
               let point = Within(direction.Times(sign * reach))
               where model.IsNew(point)
               select (point, model.Region.PlaceOf(point).Times(1 / reach)),
        ])];
        double[] left = [.. covariance];
        while (chosen.Count < most && candidates.Count > 0)
        {
            double[] gains = [.. candidates.Select(each => Vectors.Dot(Matrices.Apply(left, each.Place), each.Place))];
            int best = Array.FindIndex(gains, gain => gain >= 0.9 * gains.Max());
            if (best < 0 || !(gains[best] > doubt * pointVariance))
            {
                break;
            }

            double[] shown = Matrices.Apply(left, candidates[best].Place);
            Matrices.AddOuter(left, -1 / (gains[best] + (pointVariance / 2)), shown, shown);
            chosen.Add(candidates[best].Point);
            candidates.RemoveAt(best);
        }

        return chosen;
    }

    /// <summary>The point at u or at −u, whichever the bounds leave more room for.</summary>
    public double[] Roomier(double[] u) => ((double[][])[Within(u), Within(u.Times(-1))])
        .MaxBy(point => Math.Round(Vectors.Length(model.Region.PlaceOf(point)), 3))!;

    /// <summary>The point on the other side of the centre or, beside a bound, the one halfway.</summary>
    public double[] Opposite(double[] point)
    {
        double[] place = model.Region.PlaceOf(point);
        double[] opposite = Within(place.Times(-1));
        return Vectors.Length(model.Region.PlaceOf(opposite)) > Vectors.Length(place) / 8 ? opposite : Within(place.Times(0.5));
    }

    private double[] Within(double[] u) =>
        model.Region.InnerPointAt(model.Wall is { } wall && wall.Excess(u) is > 0 and double excess ? u.Plus(-excess, wall.Normal)
            : u);
}
