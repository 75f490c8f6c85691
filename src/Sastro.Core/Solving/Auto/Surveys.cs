using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// While points are cheap, a full set of them measures the curvature outright, and the region takes its shape at once. That
/// serves all later levels, and finds the flat directions of an ill-conditioned problem, which single steps learn slowly.
/// </summary>
internal static class Surveys
{
    public static bool IsDue(Outlook outlook)
    {
        (int size, int points) = (outlook.Context.Dimensions, KnownPoints.Coefficients(outlook.Context.Dimensions));
        return outlook is { IsSettled: false, Memory: { Noise: NoiseKind.Smooth, Surveys: < Constants.MostSurveys } }
            && outlook.Memory.LevelPoints < (outlook.Context.Slots == 1 ? int.MaxValue : points)
                && outlook.Memory.RoughFits < Constants.RoughShare && points <= KnownPoints.Capacity(size, NoiseKind.Smooth)
                && points < Constants.SurveyShare * outlook.Turn.Affordable;
    }

    /// <summary>Both ways along each axis of the region, and one point between each two axes.</summary>
    public static SearchState Ask(Outlook outlook)
    {
        (int size, Geometry geometry, LocalModel model) = (outlook.Context.Dimensions, outlook.Geometry, outlook.Model);
        double[][] sides = [.. Enumerable.Range(0, size)
            .Select(axis => geometry.Roomier(Vectors.Unit(size, axis).Times(Constants.SurveyReach)))];
        IEnumerable<double[]> between = sides.SelectMany((side, i) => sides[..i].Select(other =>
            model.Region.InnerPointAt(model.Region.PlaceOf(side).Plus(1, model.Region.PlaceOf(other)).Times(Math.Sqrt(0.5)))));
        return outlook.Next.Ask(new Surveying(), sides.Concat(sides.Select(geometry.Opposite)).Concat(between));
    }

    public static Turn Take(Turn turn, Observation[] seen)
    {
        AutoState memory =
            KnownPoints.Add(turn.Memory with { Known = [turn.Memory.Centre], Surveys = Constants.MostSurveys }, seen);
        if (seen.Any(point => point.HasFailed) || memory.Prior is null)
        {
            return turn.With(memory);
        }

        Region region = turn.Region;
        Regression exact = new([.. memory.Known.Select(point => region.PlaceOf(point.Point))], new double[memory.Known.Length],
            Constants.ExactBend, region.Closed);
        double[] curvatures = [.. memory.Centre.Values.SelectMany((centre, k) =>
            exact.Fit([.. memory.Known.Select(point => point.Values[k] - centre)]).Hessian)];
        LocalModel before = new(turn.Context, memory, region);
        Prior prior = curvatures.All(double.IsFinite) ? new(region.Radius, curvatures, before.Misfit) : memory.Prior;
        LocalModel model = new(turn.Context, memory with { Prior = prior }, region);
        (Turn next, double stretch) = Reshaping.Apply(turn.With(memory), model, prior, pace: 0.5, outlyingPace: 0);
        return stretch < Constants.SurveyStretch ? next : next.With(next.Memory with { Surveys = turn.Memory.Surveys + 1 });
    }
}
