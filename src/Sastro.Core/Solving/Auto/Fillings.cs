using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Asks for points that are meant to inform the model, and not to gain.</summary>
internal static class Fillings
{
    /// <summary>What the model must have before it may be stepped on; null if it has that.</summary>
    public static SearchState? BeforeStep(Outlook outlook) =>
        OfBlindSpots(outlook) ?? OfAWayIn(outlook) ?? OfUnknownNoise(outlook) ?? AfterRefusal(outlook);

    /// <summary>Null if the model has no gaps, or filling them has long been in vain.</summary>
    public static SearchState? OfGaps(Outlook outlook) => outlook.Gap.Count == 0 || !outlook.HasPatience ? null
        : outlook.Next.With(outlook.Next.Memory with { Refusals = outlook.Memory.Refusals + 1 })
            .Ask(new Filling(), outlook.Geometry.Points(outlook.MostPoints, Constants.Poised, 1));

    /// <summary>Where noise is not shared, old points keep their worth, and more of them average it out.</summary>
    public static SearchState AgainstNoise(Outlook outlook)
    {
        (int size, double reach) = (outlook.Context.Dimensions, Math.Max(outlook.LeastShrink, Constants.UnpairedShrink));
        Turn turn = Levels.GrowUnpaired(outlook.Next, 2 * size).Scaled(reach);
        List<double[]> points = outlook.Geometry.Points((int)Math.Clamp((turn.Affordable - 1) / 2, 1, size), 0, reach);
        return turn.Ask(
            new Filling(),
                points.Concat(points.Select(outlook.Geometry.Opposite)).Take((int)Math.Clamp(turn.Affordable, 1, 2 * size)));
    }

    /// <summary>Pairs of points in random directions, for the calls that pay for no new level.</summary>
    public static SearchState Anywhere(Turn turn, Region region) => turn.Ask(
        new Filling(),
        Enumerable.Range(0, (int)Math.Clamp(turn.Affordable - 1, 0, region.Dimensions)).Select(index => region.InnerPointAt(
            Geometry.RandomDirection(turn.State.Calls, index / 2, region.Dimensions).Times(index % 2 == 0 ? 1 : -1))));

    private static SearchState? OfBlindSpots(Outlook outlook)
    {
        AutoState memory = outlook.Memory;
        bool knowsCurvature = memory is { Noise: NoiseKind.Smooth, Prior: not null, Known.Length: 1 };
        if (!outlook.Geometry.HasBlindSpot || !outlook.HasPatience)
        {
            return null;
        }

        List<double[]> points =
            outlook.Geometry.Points(outlook.MostPoints, Constants.Poised, knowsCurvature ? Constants.NarrowStencil : 1);
        bool bothSides = (memory.Noise == NoiseKind.Rough || memory.Prior is null) && outlook.Turn.Affordable > 2 * points.Count;
        return points.Count == 0 ? null
            : outlook.Next.With(outlook.Next.Memory with { Refusals = memory.Refusals + (memory.Stage is Filling ? 1 : 0) })
                .Ask(new Filling(), bothSides ? points.Concat(points.Select(outlook.Geometry.Opposite)) : points);
    }

    private static SearchState? OfAWayIn(Outlook outlook)
    {
        (SearchContext context, AutoState memory, Turn turn) = (outlook.Context, outlook.Memory, outlook.Next);
        return memory.HasScouted || turn.Affordable < 2 || !Seeking.IsLost(context, memory.Centre, outlook.Model.Points) ? null
            : turn.With(turn.Memory with { HasScouted = true }).Ask(
                new Scouting(),
                Seeking.Points(context, outlook.Model.Region, outlook.Model.Inputs, turn.State.Calls)
                    .Select(point => context.Domain.Within(point, memory.Centre.Point))
                        .Take((int)Math.Min(1000, turn.Affordable / 2)));
    }

    /// <summary>Single draws show no noise, so after a refusal the centre is called again, unless a point nearby was.</summary>
    private static SearchState? OfUnknownNoise(Outlook outlook)
    {
        (AutoState memory, LocalModel model) = (outlook.Memory, outlook.Model);
        if (memory is not { Noise: NoiseKind.Unpaired, Refusals: > 0, Stage: Trying } || outlook.Turn.Affordable <= 2
            || memory.Level.Size >= 2 * outlook.Context.Sampler.Unit
            || model.Points.Zip(model.Places).Any(each => each.First.Parts > 0 && Vectors.Length(each.Second) < 3))
        {
            return null;
        }

        return outlook.Next.AskAfresh(new Repeating(), memory.Level.Size, memory.Centre.Point);
    }

    private static SearchState? AfterRefusal(Outlook outlook) =>
        outlook is { Memory: { Refusals: > 0, Stage: Trying, Padded: 0 }, Gap.Count: > 0, LeastShrink: < 1 }
            ? outlook.Next.Ask(new Filling(), outlook.Gap)
            : null;
}
