using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Keeps the points that the search knows. Their number is bounded, and the least useful go first.</summary>
internal static class KnownPoints
{
    /// <summary>The coefficients of a quadratic.</summary>
    public static int Coefficients(int dimensions) => (dimensions + 1) * (dimensions + 2) / 2;

    public static int Capacity(int dimensions, NoiseKind noise) => Math.Max(
        (2 * dimensions) + 12,
        Math.Min(Constants.MostPoints, noise >= NoiseKind.Rough
            ? (int)(Constants.NoisyWindow * Coefficients(dimensions)) + 12
            : (int)(Constants.Window * Coefficients(dimensions)) + 2));

    public static AutoState Add(AutoState memory, IReadOnlyList<Observation> points) => memory with
    {
        Known = [memory.Centre, .. points, .. memory.Known[1..]],
        LevelPoints = memory.LevelPoints + points.Count,
    };

    public static AutoState CentreOn(AutoState memory, Observation point) =>
        memory with { Known = [point, .. memory.Known.Where(other => !ReferenceEquals(other, point))] };

    /// <summary>Drops the far and the noisy. Points that failed have a room of their own.</summary>
    public static AutoState Trim(AutoState memory, LocalModel model)
    {
        int dimensions = model.Region.Dimensions;
        IEnumerable<Observation> fitted = model.Points.Index().Skip(1)
            .OrderBy(each => Regression.Remainder(model.Places[each.Index]) * (1 + (0.1 * each.Index))
                + (Math.Pow(model.Noises[each.Index] / model.Misfit, 2) * (1 + (0.01 * each.Index))))
            .Select(each => each.Item).Take(Capacity(dimensions, memory.Noise) - 1);
        IEnumerable<Observation> beyond = memory.Known.Except<Observation>(model.Points, ReferenceEqualityComparer.Instance)
            .Select(point => (Point: point, Length: Vectors.Length(model.Region.PlaceOf(point.Point))))
                .Where(each => each.Length < 100)
            .OrderBy(each => each.Length).Select(each => each.Point).Take((3 * dimensions) + 6);
        HashSet<Observation> kept = new([memory.Centre, .. fitted, .. beyond], ReferenceEqualityComparer.Instance);
        return memory with { Known = [.. memory.Known.Where(kept.Contains)] };
    }
}
