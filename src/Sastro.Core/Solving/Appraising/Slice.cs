using Sastro.Core.Aims;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>The modelled aim and constraints along one axis through the answer, for one scale each way.</summary>
internal sealed class Slice
{
    private const int StepsEachWay = 4;

    /// <summary>By constraint: its excess at the answer, and its larger change at the two ends.</summary>
    private readonly (double Excess, double Change)[] limits;
    private readonly double largestChange;

    public Slice(FinalModel model, int axis)
    {
        SearchContext context = model.Context;
        Place centre = model.Sweep is [var called, ..] ? new(called.Point, called.Values) : PlaceAt(model.Answer);
        Place[][] sides =
        [
            .. from sign in (int[])[-1, 1]
               let side = model.Sweep is null ? Side(context.Domain, model.Answer, axis, sign).Select(PlaceAt) : Called(sign)
               select side.TakeWhile(place => double.IsFinite(Loss(place))).ToArray(),
        ];
        Place[] ends = [.. sides.SelectMany(side => side.TakeLast(1))];
        Place[] all = [.. sides[0].Reverse(), centre, .. sides[1]];
        Points = ends is [] ? []
            : [.. all.Select(place => new SlicePoint(context.Domain.ToPoint(place.Point)[context.Box.VariableOf(axis)], Loss(place)))];
        Effect = ends is [] ? null : Math.Max(0, ends.Max(Loss));
        largestChange = Points.Select(point => Math.Abs(point.Loss)).DefaultIfEmpty().Max();
        limits =
        [
            .. from excess in context.Domain.Known.Select(each => each.Excess)
                   .Concat(context.Random.Select((_, j) => context.ExcessOf(j)))
               select (centre.Of(excess), ends.Select(end => Math.Abs(end.Of(excess) - centre.Of(excess))).DefaultIfEmpty().Max()),
        ];

        Place PlaceAt(double[] point) => new(point, model.Inputs.StatisticsAt(model.Region.PlaceOf(point)));

        IEnumerable<Place> Called(int sign) =>
            from point in model.Sweep
            let step = context.Box.Step(centre.Point, point.Point)
            where sign * step[axis] > 0 && step.Count(part => part != 0) == 1
            orderby sign * step[axis]
            select new Place(point.Point, point.Values);

        double Loss(Place place) => place.Of(context.Aim) - centre.Of(context.Aim);
    }

    public SlicePoint[] Points { get; }

    /// <summary>The loss at the worse end.</summary>
    public double? Effect { get; }

    /// <summary>By axis, whether a step along it changes the aim, or a constraint that is within its reach.</summary>
    public static bool?[] Matter(Slice[] slices, double gain)
    {
        double least = Math.Min(
            Thresholds.NegligibleShare * slices.Max(slice => slice.largestChange), Thresholds.NegligibleGainShare * gain);
        double[] leastByLimit =
            [.. slices[0].limits.Select((_, j) => Thresholds.NegligibleShare * slices.Max(slice => slice.limits[j].Change))];
        return [.. slices.Select(slice => slice.Effect is null ? (bool?)null : slice.largestChange > least
            || slice.limits.Zip(leastByLimit).Any(each => each.First.Change > Math.Max(each.Second, -each.First.Excess / 10)))];
    }

    /// <summary>On a grid it goes as far as the first neighbour, even where that is more than one scale.</summary>
    private static IEnumerable<double[]> Side(Domain domain, double[] answer, int axis, int sign)
    {
        int variable = domain.Box.VariableOf(axis);
        double room = Math.Min(1, sign > 0 ? domain.Box.RoomAbove(answer, axis) : -domain.Box.RoomBelow(answer, axis));
        return Enumerable.Range(1, StepsEachWay)
            .Select(step => domain.Box.Move(answer, axis, sign * room * step / StepsEachWay))
            .Select(point => domain.IsDiscrete[axis] ? domain.OnGrid(point) : point)
            .Where(point => point[variable] != answer[variable])
            .DefaultIfEmpty(domain.Shifted(answer, axis, sign))
            .Where(point => point[variable] != answer[variable]).DistinctBy(point => point[variable]);
    }

    private sealed record Place(double[] Point, double[] Statistics)
    {
        public double Of(Expression formula) => formula.Evaluate(Point, Statistics);
    }
}
