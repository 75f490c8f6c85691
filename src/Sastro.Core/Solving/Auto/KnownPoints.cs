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
                + (Portable.Pow(model.Noises[each.Index] / model.Misfit, 2) * (1 + (0.01 * each.Index))))
            .Select(each => each.Item)
                .Take(Math.Max(Capacity(dimensions, memory.Noise), Math.Min(Constants.MostPoints, memory.Padded)) - 1);
        IEnumerable<Observation> beyond = memory.Known.Except<Observation>(model.Points, ReferenceEqualityComparer.Instance)
            .Select(point => (Point: point, Length: Vectors.Length(model.Region.PlaceOf(point.Point))))
                .Where(each => each.Length < 100)
            .OrderBy(each => each.Length).Select(each => each.Point).Take((3 * dimensions) + 6);
        HashSet<Observation> kept = new([memory.Centre, .. fitted, .. beyond], ReferenceEqualityComparer.Instance);
        return memory with { Known = [.. memory.Known.Where(kept.Contains)] };
    }

    /// <summary>One of the newest points, which was only meant to inform the model, may be the best so far.</summary>
    public static Turn TakeBest(Turn turn, int newest)
    {
        AutoState memory = turn.Memory;
        Observation best = memory.Known.Take(newest + 1)
            .Where(point => !Seeking.HasStrayed(turn.Context, memory.Centre, point))
                .MinBy(point => turn.Context.AimOf(memory, point))!;
        double[] weights = turn.Context.Weights(memory, [memory.Centre]);
        double noise = memory.Noise == NoiseKind.Rough ? memory.Roughness : memory.Noise != NoiseKind.Unpaired ? 0
            : memory.Known.Where(point => point.Parts > 0).Take(8).Select(point => NoiseEstimates.Weighed(
                point.Errors(), weights) * Math.Sqrt((double)point.Size / best.Size)).DefaultIfEmpty().Max();
        bool moves = turn.Context.AimOf(memory, best) < turn.CentreAim - (4 * noise);
        return moves ? turn.CentredOn(best).Recorded(moved: true) : turn;
    }
}
