using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The end of a search with constraints. A sample's optimum lies on the sample's constraints, and truly breaks them half the
/// time. So fresh samples measure the constraints at the answer, and the models move it inside by a margin for their error.
/// </summary>
internal sealed class Assurance
{
    private readonly Turn turn;
    private readonly SearchContext context;
    private readonly Assuring stage;
    private readonly LocalModel model;
    private readonly Observation[] samples;
    private readonly Evidence evidence;
    private readonly double[] errors;
    private readonly double[] multiples;
    private readonly bool isExact;

    /// <summary>What the samples say must be added to the models.</summary>
    private readonly double[] offsets;
    public Assurance(Turn turn, Assuring stage)
    {
        (this.turn, this.stage, context) = (turn = turn.With(turn.Memory with { Anchor = null }), stage, turn.Context);
        model = new(context, turn.Memory, turn.Region);
        samples = [.. stage.Samples.Where(sample => !sample.HasFailed).DefaultIfEmpty(turn.Memory.Centre)];
        evidence = new(context, samples);
        errors = [.. context.Random.Select((_, j) => evidence.ErrorOf(context.ExcessOf(j)).Error)];
        multiples = evidence.Multiples();
        offsets = evidence.Pool(sample => sample.Values.Plus(-1, ModelsAt(sample.Point, 1).StatisticsAt(new double[context.Dimensions])));
        isExact = turn.IsExact || (turn.Memory.Noise == NoiseKind.None && !samples.Any(sample => sample.IsNoisy));
    }

    private Observation Last => samples[^1];

    /// <summary>Asks for the next sample, or stops at the answer.</summary>
    /// <param name="mayAdd">One more round is allowed, since the budget has grown.</param>
    public SearchState Next(bool mayAdd)
    {
        int rounds = Math.Max(mayAdd ? 1 : 0, (isExact ? Constants.ExactCorrections : Constants.AssuranceRounds) - stage.Samples.Length);
        long size = isExact ? turn.Memory.Level.Size : rounds == 0 ? 0 : context.Sampler.Best(turn.Left / ((1L << rounds) - 1));
        size = isExact || size >= 4 * context.Sampler.Unit ? size : context.Sampler.Best(turn.Left);
        bool isDone = context.Random.Length == 0 || rounds == 0 || size > turn.Left
            || (isExact ? Holds(Last, 0) : size < 2 * context.Sampler.Unit);
        if (isDone)
        {
            return Conclude();
        }

        // It aims at the margin that the errors will have when all calls are spent.
        double shrink = Math.Pow((double)evidence.Calls / (turn.Left + stage.Samples.Sum(sample => sample.Size)), context.Sampler.Rate);
        double[] margins = isExact ? Margins() : [.. errors.Zip(multiples, (error, multiple) => multiple * error * Math.Min(1, shrink))];
        return turn.AskAfresh(stage, size, Corrected(margins, out _));
    }

    private double Excess(Observation point, int j) => point.Of(context.ExcessOf(j));

    private bool Holds(Observation point, double share) =>
        errors.Index().All(each => Excess(point, each.Index) + (share * multiples[each.Index] * point.ErrorOf(context.ExcessOf(each.Index))) <= 0);

    /// <summary>For the samples' errors, and for that of the way from their points to the margin.</summary>
    private double[] Margins() => [.. errors.Select((error, j) =>
    {
        double way = evidence.Pool(sample => [Excess(sample, j)])[0] + (multiples[j] * error);
        return isExact ? Math.Max(0, Constants.SlopeError * way * (1 << stage.Samples.Length) / 2) + Rounding(j)
            : multiples[j] * double.Hypot(error, Constants.SlopeError * way);
    })];

    private double Rounding(int j) => Constants.ClearGain * (Math.Abs(Last.Of(context.Random[j].Left)) + Math.Abs(Last.Of(context.Random[j].Right)));

    private SearchState Conclude()
    {
        double[] margins = Margins();
        bool isReached = false;
        double[] point = isExact || context.Random.Length == 0 ? Last.Point : Corrected(margins, out isReached);

        // No call has been made there, so the way from the samples must be short beside their errors.
        double[] values = Values(point);
        bool isNear = errors.Index().All(each => Math.Abs(
            context.ExcessOf(each.Index).Evaluate(point, values) - Excess(Last, each.Index)) <= 2 * Constants.ClearRoom * each.Item
            || Excess(Last, each.Index) < -2 * Constants.ClearRoom * each.Item);
        if (!isReached || !isNear || !double.IsFinite(context.Aim.Evaluate(point, values)))
        {
            Observation best = samples.Reverse().Concat(turn.Memory.Known.Where(known => !known.HasFailed)).Where(each => Holds(each, 1))
                .MinBy(each => each.Of(context.Aim)) is { } safe && !Holds(Last, 1) ? safe : Last;
            (point, values, isReached) = (best.Point, best.Values, Holds(best, 1) && (isExact || best.Parts > 0));
        }

        double[] rooms = [.. margins.Zip(errors, (margin, error) => margin + (Constants.ClearErrors * error))];
        Easing?[] easings = Prices.At(context, ModelsAt(point, 1, offsets), RegionAt(point, 1).Bounds(point), rooms, evidence);
        SearchState state = turn.Recorded(moved: !point.SequenceEqual(turn.Memory.Centre.Point)).State;
        double value = (context.Plan.Sign() * context.Aim.Evaluate(point, values)) + 0.0;
        return state with
        {
            Incumbent = point,
            Latest = context.Random.Length == 0 ? turn.State.Latest : state.Latest! with { Point = point, Value = value },
            Standing = evidence.Standing(point, values, isReached, easings),
            Auto = turn.Memory with { Stage = stage, Probes = [] },
            Pending = [],
            Stop = stage.Stop,
        };
    }

    private double[] Values(double[] point) => ModelsAt(point, 1, offsets).StatisticsAt(new double[context.Dimensions]);

    /// <summary>The models' best point in the least region round the last sample that reaches the margins.</summary>
    private double[] Corrected(double[] margins, out bool isReached)
    {
        ModelInputs here = ModelsAt(Last.Point, 1, offsets);
        double[] ways = [.. margins.Select((margin, j) =>
        {
            Quadratic excess = here.Expand(context.ExcessOf(j));
            double way = excess.Value + margin;
            return way > 0 || (-way < 2 * Constants.ClearRoom * Math.Max(errors[j], turn.Memory.Centre.ErrorOf(context.ExcessOf(j))))
                ? way / Vectors.Length(excess.Gradient)
                : 0;
        })];
        double most = 2 * Math.Max(1, context.FirstRadius / turn.State.Radius);
        double reach = Math.Min(most, 1.5 * ways.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max());
        SearchContext aimed = context.With([.. context.Penalties.Zip(margins, (penalty, margin) => penalty with { Margin = margin })]);
        double[] point = Last.Point;
        for (isReached = ways.All(way => way <= 0); reach > 0 && reach <= most; reach *= 2)
        {
            (Region region, ModelInputs inputs) = (RegionAt(Last.Point, reach), ModelsAt(Last.Point, reach, offsets));
            double[] from = model.Region.PlaceOf(Last.Point);
            Cut[] cuts =
            [
                .. region.Bounds(context.Plan.Start()), .. region.Planes,
                .. model.Wall is { } wall ? [new(wall.Normal, Math.Max(0, -wall.Excess(from)) / reach)] : (Cut[])[],
            ];
            double[] Solve(Aims.Expression formula) => StepSolver.Solve(formula, inputs, cuts, context.Domain.Curved);
            double[] moved = region.PointAt(Solve(aimed.With(Merit.Steer(aimed, inputs, Solve)).Objective));
            double[] values = inputs.StatisticsAt(region.PlaceOf(moved));
            isReached = margins.Index().All(each => context.ExcessOf(each.Index).Evaluate(moved, values) <= -0.9 * each.Item);
            if (isReached)
            {
                return moved;
            }
        }

        isReached &= reach == 0;
        return point;
    }

    private Region RegionAt(double[] point, double reach) => new(context.Domain, turn.Memory.Shape, point, reach * turn.State.Radius);

    /// <summary>The models in a region round another point. Beyond their own region their curvature is not trusted.</summary>
    private ModelInputs ModelsAt(double[] point, double reach, double[]? added = null)
    {
        double[] place = model.Region.PlaceOf(point);
        double trust = 1 / Math.Max(1, Vectors.Length(place));
        return RegionAt(point, reach).Inputs([.. model.Inputs.Statistics.Select((statistic, k) =>
        {
            Quadratic edge = statistic.About(place.Times(trust));
            double value = edge.Value + ((1 - trust) * Vectors.Dot(edge.Gradient, place)) + (added?[k] ?? 0);
            return new Quadratic(value, edge.Gradient.Times(reach), edge.Hessian.Times(trust == 1 && reach <= 1 ? reach * reach : 0));
        })]);
    }
}
