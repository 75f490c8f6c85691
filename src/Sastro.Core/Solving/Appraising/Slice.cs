using Sastro.Core.Aims;
using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>The aim and the constraints along one axis through the answer, for one scale each way.</summary>
internal sealed class Slice
{
    private const int StepsEachWay = 4;
    private readonly FinalModel model;
    private readonly int axis;

    /// <summary>By constraint: its excess at the answer, and its larger change at the two ends.</summary>
    private readonly (double Excess, double Change)[] limits;
    private readonly double largestChange;

    public Slice(FinalModel model, int axis, double gain)
    {
        (this.model, this.axis) = (model, axis);
        SearchContext context = model.Context;
        Line line = Choose(gain);
        Place[] ends = [.. line.Below.TakeLast(1), .. line.Above.TakeLast(1)];
        Points = ends is [] ? [] :
        [
            .. from place in line.Below.Reverse().Append(line.Centre).Concat(line.Above)
               select new SlicePoint(context.Domain.ToPoint(place.Point)[context.Box.VariableOf(axis)], line.Change(place, context.Aim)),
        ];
        Effect = ends is [] ? null : Math.Max(0, ends.Max(end => line.Change(end, context.Aim)));
        largestChange = line.Largest(context.Aim);
        limits =
        [
            .. context.Domain.Known.Select(each => each.Excess).Concat(context.Random.Select((_, j) => context.ExcessOf(j)))
                .Select(excess => (line.Centre.Of(excess), line.Largest(excess))),
        ];
    }

    /// <summary>Empty if neither the models nor called points reach that far.</summary>
    public SlicePoint[] Points { get; }

    /// <summary>The loss at the worse end.</summary>
    public double? Effect { get; }

    /// <summary>The region's reach along the axis, in scales.</summary>
    private double OneRadius => 1 / Vectors.Length(model.Region.PlaceOf(axis));

    /// <summary>By axis, whether a step along it changes the aim, or a constraint that is within ten such steps.</summary>
    public static bool?[] Matter(Slice[] slices, double gain)
    {
        double least = Math.Min(
            Thresholds.NegligibleShare * slices.Max(slice => slice.largestChange), Thresholds.NegligibleGainShare * gain);
        double[] leastByLimit =
            [.. slices[0].limits.Select((_, j) => Thresholds.NegligibleShare * slices.Max(slice => slice.limits[j].Change))];
        return [.. slices.Select(slice => slice.Effect is null ? (bool?)null : slice.largestChange > least
            || slice.limits.Zip(leastByLimit).Any(each => each.First.Change > Math.Max(each.Second, -each.First.Excess / 10)))];
    }

    private Line Choose(double gain)
    {
        Line whole = Modelled(model.IsFit ? model.Inputs.WithoutCurvature() : model.Inputs, reach: 1);
        return model.IsFit || IsWithinReach(whole, gain) ? whole
            : Called() ?? OfSlopes() ?? (IsClearNearby() ? whole : new(whole.Centre, [], []));
    }

    /// <summary>
    /// Misfit grows with the cube of the distance, and far out it can swamp the curvature, as at a kink or a bound. It seldom
    /// hides a change, so a line with next to none stands.
    /// </summary>
    private bool IsWithinReach(Line line, double gain)
    {
        (double radii, double change) = (1 / OneRadius, line.Largest(model.Context.Lagrangian));
        return model.Errors is not { } errors || radii <= Thresholds.SliceReach || change <= Thresholds.NegligibleGainShare * gain
            || errors.Misfit * radii * radii * radii <= Thresholds.SliceReach * change;
    }

    /// <summary>A curvature that stands far above the misfit within the region is at least the true one at the answer.</summary>
    private bool IsClearNearby() => !model.IsAtKink
        && Modelled(model.Inputs, OneRadius).Largest(model.Context.Lagrangian) > Thresholds.ClearChange * model.Errors?.Misfit;

    /// <summary>Null unless a wider look has called points along the axis.</summary>
    private Line? Called()
    {
        return model.Sweep is [var centre, ..] && new Line(new(centre.Point, centre.Values), Side(-1), Side(1)) is var line
            && line.Below.Length + line.Above.Length > 0 ? line : null;

        Place[] Side(int sign) =>
        [
            .. from point in model.Sweep
               let step = model.Context.Box.Step(model.Answer, point.Point)
               where sign * step[axis] > 0 && step.Count(part => part != 0) == 1
               orderby sign * step[axis]
               select new Place(point.Point, point.Values),
        ];
    }

    /// <summary>
    /// The statistics without their curvature. Null unless that explains most of the change within the region, as it does at a
    /// bound.
    /// </summary>
    private Line? OfSlopes()
    {
        ModelInputs flat = model.Inputs.WithoutCurvature();
        Expression aim = model.Context.Aim;
        (Line whole, Line part, Line far) = (Modelled(model.Inputs, OneRadius), Modelled(flat, OneRadius), Modelled(flat, 1));

        // Only a constraint can hold the answer on a slope that leads on downhill.
        bool gains = far.Below.Concat(far.Above).Any(place => far.Change(place, aim) < -far.Largest(aim) / 2);
        return !model.IsAtKink && part.Largest(aim) > whole.Largest(aim) / 2 && (!gains || model.Context.Plan.Aim.Constraints is [_, ..])
            ? far
            : null;
    }

    private Line Modelled(ModelInputs inputs, double reach)
    {
        Place centre = At(model.Answer);
        return new(centre, Side(-1), Side(1));

        Place At(double[] point) => new(point, inputs.StatisticsAt(model.Region.PlaceOf(point)));

        Place[] Side(int sign) =>
            [.. Steps(sign, reach).Select(At).TakeWhile(place => Math.Abs(place.Of(model.Context.Aim) - centre.Of(model.Context.Aim)) < 1e300)];
    }

    /// <summary>On a grid they go as far as the first neighbour, even where that is out of reach.</summary>
    private IEnumerable<double[]> Steps(int sign, double reach)
    {
        (Domain domain, double[] answer) = (model.Context.Domain, model.Answer);
        int variable = domain.Box.VariableOf(axis);
        double room = Math.Min(reach, sign > 0 ? domain.Box.RoomAbove(answer, axis) : -domain.Box.RoomBelow(answer, axis));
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

    /// <summary>Both sides lead away from the centre.</summary>
    private sealed record Line(Place Centre, Place[] Below, Place[] Above)
    {
        public double Change(Place place, Expression formula) => place.Of(formula) - Centre.Of(formula);

        public double Largest(Expression formula) =>
            Below.Concat(Above).Select(place => Math.Abs(Change(place, formula))).DefaultIfEmpty().Max();
    }
}
