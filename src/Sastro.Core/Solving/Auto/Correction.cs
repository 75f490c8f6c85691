using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The search's last models, shifted to agree with fresh samples, and the shortest step by them to a margin.</summary>
internal sealed class Correction
{
    private readonly Turn turn;
    private readonly SearchContext context;
    private readonly Evidence evidence;
    private readonly LocalModel model;
    private readonly double[] origin;
    private readonly double[] offsets;

    /// <summary>By statistic, what the samples say must be added to its slopes.</summary>
    private readonly double[][] tilts;

    public Correction(Turn turn, Evidence evidence, Observation[] samples)
    {
        (this.turn, this.evidence, context, origin) = (turn, evidence, turn.Context, samples[^1].Point);
        model = new(context, turn.Memory, turn.Region);
        tilts = [.. model.Inputs.Statistics.Select(_ => new double[context.Dimensions])];
        foreach ((Observation before, Observation after) in samples.Zip(samples.Skip(1)))
        {
            Tilt(before, after);
        }

        offsets = evidence.Pool(sample => sample.Values.Plus(-1, Modelled(sample.Point)));
    }

    public double[] ValuesAt(double[] point) => Modelled(point).Plus(1, offsets);

    /// <summary>Steps out to the margins of the constraints that the search pressed on, and inside those of all.</summary>
    public (double[] Point, bool IsReached) To(double[] margins)
    {
        // Only a step that must be taken may leave the region in which the aim is known.
        double[] rooms = [.. margins.Select((_, j) => model.Inputs.Expand(context.ExcessOf(j)).Variation
            + (Constants.ClearErrors * turn.Memory.Centre.ErrorOf(context.ExcessOf(j))))];
        Easing?[] pressed = Prices.At(context, model.Inputs, model.Cuts, rooms, evidence: null);
        bool[] binds = [.. context.Random.Select(each => pressed[Array.IndexOf(context.Plan.Aim.Constraints, each)] is not null)];
        (double[] Point, bool IsReached) inside =
            Walk(margins, new bool[binds.Length], Math.Max(2, context.FirstRadius / turn.State.Radius));
        (double[] Point, bool IsReached) onMargins =
            Walk(margins, binds, Math.Max(2, 2 * Vectors.Length(model.Region.At(origin).PlaceOf(inside.Point))));
        return onMargins.IsReached && (!inside.IsReached || AimAt(onMargins.Point) < AimAt(inside.Point)) ? onMargins : inside;
    }

    /// <summary>Taken at the search's centre, which lies on the known constraints that bind.</summary>
    public Easing?[] PricesWithin(double[] rooms) => Prices.At(
        context, model.Inputs, model.Cuts,
        [.. rooms.Select((room, j) => room + (Constants.ClearErrors * turn.Memory.Centre.ErrorOf(context.ExcessOf(j))))],
            evidence);

    private double AimAt(double[] point) => context.Aim.Evaluate(point, ValuesAt(point));

    /// <summary>A few Newton steps, of at most so many radii in all.</summary>
    private (double[] Point, bool IsReached) Walk(double[] margins, bool[] binds, double most)
    {
        const int Steps = 4;
        double[] point = origin;
        for (int round = 0; round < Steps && Step(point, margins, binds) is { } step; round++)
        {
            point = model.Region.At(point)
                .PointAt(step.Times(Math.Min(1, most / Steps / Math.Max(1e-300, Vectors.Length(step)))));
        }

        double[] values = ValuesAt(point);
        return (point, margins.Index().All(each => context.ExcessOf(each.Index).Evaluate(point, values) <= -0.95 * each.Item));
    }

    private double[]? Step(double[] point, double[] margins, bool[] binds)
    {
        (Region region, ModelInputs inputs) = (model.Region.At(point), InputsAt(point));
        Quadratic[] excesses = [.. margins.Select((_, j) => inputs.Expand(context.ExcessOf(j)))];
        IEnumerable<Cut> limits = excesses.Select((excess, j) => Cut.Of(excess.Gradient, -excess.Value - margins[j], binds[j]));
        Cut[] walls = model.Wall is { } wall ? [new(wall.Normal, Math.Max(0, -wall.Excess(model.Region.PlaceOf(point))))] : [];
        return NonNegativeFit.ShortestStep(
            [.. limits, .. region.Bounds(context.Plan.Start()), .. region.Tangents, .. walls], context.Dimensions);
    }

    /// <summary>Broyden's update along the way between two samples, as far as their errors allow.</summary>
    private void Tilt(Observation before, Observation after)
    {
        double[] way = model.Region.PlaceOf(after.Point).Plus(-1, model.Region.PlaceOf(before.Point));
        double[] surprises = after.Values.Plus(-1, before.Values).Plus(-1, Modelled(after.Point)).Plus(1, Modelled(before.Point));
        double[] errors = [.. after.Errors().Zip(before.Errors(), double.Hypot)];
        for (int k = 0; k < tilts.Length && Vectors.Length(way) > 0; k++)
        {
            double doubt = Constants.SlopeError * Vectors.Length(model.Inputs.Statistics[k].Gradient) * Vectors.Length(way);
            doubt = Math.Max(doubt, Math.Abs(surprises[k]) - (Constants.ClearErrors * errors[k]));
            double share = errors[k] == 0 ? 1 : 1 / (1 + Portable.Pow(errors[k] / doubt, 2));
            Vectors.Add(tilts[k], share * surprises[k] / Vectors.Dot(way, way), way);
        }
    }

    private ModelInputs InputsAt(double[] point) =>
        model.Region.At(point)
            .Inputs([.. Planes(point).Zip(offsets, (plane, offset) => plane with { Value = plane.Value + offset })]);

    private double[] Modelled(double[] point) => [.. Planes(point).Select(plane => plane.Value)];

    /// <summary>Beyond their own region the models go on as planes, and so they do everywhere if noise has bent them.</summary>
    private IEnumerable<Quadratic> Planes(double[] point)
    {
        double[] place = model.Region.PlaceOf(point);
        double inside = turn.Memory.Noise >= NoiseKind.Rough ? 0 : 1 / Math.Max(1, Vectors.Length(place));
        return model.Inputs.Statistics.Select(statistic => statistic.About(place.Times(inside)))
            .Zip(tilts, (edge, tilt) => new Quadratic(
            edge.Value + ((1 - inside) * Vectors.Dot(edge.Gradient, place)) + Vectors.Dot(tilt, place),
                edge.Gradient.Plus(1, tilt), edge.Hessian));
    }
}
