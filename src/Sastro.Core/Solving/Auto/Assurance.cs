using Sastro.Core.Aims;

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
    private readonly Correction correction;
    private readonly Observation[] samples;
    private readonly Evidence evidence;
    private readonly double[] errors;
    private readonly double[] multiples;
    private readonly bool isExact;

    public Assurance(Turn turn, Assuring stage)
    {
        (this.turn, this.stage, context) = (turn.With(turn.Memory with { Anchor = null }), stage, turn.Context);
        samples = [.. stage.Samples.Where(sample => !sample.HasFailed).DefaultIfEmpty(turn.Memory.Centre)];

        // A sample from farther off would bring in more of the models' error than it takes out of the noise.
        Observation[] near = [.. samples.Where(sample => IsNear(sample, j => Excess(Last, j)))];
        evidence = new(context, near);
        errors = [.. context.Random.Select((_, j) => evidence.ErrorOf(context.ExcessOf(j)).Error)];
        multiples = evidence.Multiples();
        correction = new(this.turn, evidence, samples);
        isExact = turn.IsExact || (turn.Memory.Noise == NoiseKind.None && !samples.Any(sample => sample.IsNoisy));
    }

    private Observation Last => samples[^1];

    /// <summary>Asks for the next sample, or stops at the answer.</summary>
    public SearchState Next()
    {
        long size = isExact ? turn.Memory.Level.Size : NextSize();
        if (context.Random.Length == 0 || size == 0 || size > turn.Left
            || (isExact && (Holds(Last) || stage.Samples.Length >= Constants.ExactCorrections)))
        {
            return Conclude();
        }

        // It aims one error inside the margin that all the calls will give, so that the last step is seldom one that must
        // succeed.
        double shrink = Math.Min(1, Portable.Pow((double)evidence.Calls / (turn.Left + evidence.Calls), context.Sampler.Rate));
        return turn.AskAfresh(stage, size, correction.To(isExact ? Margins()
            : [.. errors.Zip(multiples, (error, multiple) => (multiple + 1) * error * shrink)]).Point);
    }

    private long NextSize()
    {
        bool isFar = stage.Samples.Length is > 0 and <= Constants.MostApproaches
            && errors.Index().Any(each => Excess(Last, each.Index) > Constants.ClearErrors * each.Item);
        long first = turn.Left / ((1 << Constants.AssuranceRounds) - 1);
        long wanted = stage.Samples.Length == 0 || isFar ? first
            : turn.Left >= 4 * evidence.Calls ? turn.Left / 3
            : stage.Samples.Length < Constants.AssuranceRounds + Constants.MostApproaches && 3 * turn.Left > evidence.Calls
                ? turn.Left
            : 0;
        long size = context.Sampler.Best(wanted == 0 ? 0 : Math.Min(turn.Left, Math.Max(wanted, 8 * context.Sampler.Unit)));
        size = new SampleSchedule(context).Fitted(Math.Min(turn.Left, size == 0 ? 0 : Math.Max(size, context.Slots)));
        return size >= 2 * context.Sampler.Unit ? size : 0;
    }

    private Easing?[] Easings(double[] margins) => (isExact ? turn.Memory.Easings : null) ?? correction.PricesWithin(margins);

    private double Excess(Observation point, int j) => point.Of(context.ExcessOf(j));

    private bool Holds(Observation point) => !point.HasFailed && (isExact || point.Parts > 0)
        && multiples.Index()
            .All(each => Excess(point, each.Index) + (each.Item * point.ErrorOf(context.ExcessOf(each.Index))) <= 0);

    /// <summary>Whether each constraint that is at risk lies within a few of the sample's errors of the given excess.</summary>
    private bool IsNear(Observation sample, Func<int, double> excess) => context.Random.Index().All(each =>
        Constants.ClearRoom * sample.ErrorOf(context.ExcessOf(each.Index)) is var room
        && (Math.Abs(Excess(sample, each.Index) - excess(each.Index)) <= room
            || Math.Max(Excess(sample, each.Index), excess(each.Index)) <= -room));

    /// <summary>For the samples' errors, and for that of the way from their points to the margin.</summary>
    private double[] Margins() => [.. errors.Select((error, j) =>
    {
        Constraint constraint = context.Random[j];
        double way = evidence.Pool(sample => [Excess(sample, j)])[0] + (multiples[j] * error);
        double rounding = Constants.ClearGain * (Math.Abs(Last.Of(constraint.Left)) + Math.Abs(Last.Of(constraint.Right)));
        return isExact
            ? Math.Max(0, Constants.SlopeError * way * (1 << stage.Samples.Length) / 2) + rounding
            : multiples[j] * double.Hypot(error, (way > 0 ? 2 : 1) * Constants.SlopeError * way);
    })];

    private SearchState Conclude()
    {
        double[] margins = Margins();
        (double[] point, bool isAssured) = isExact || context.Random.Length == 0 ? (Last.Point, false) : correction.To(margins);
        double[] values = correction.ValuesAt(point);
        if (!isAssured || Last.Parts == 0 || !IsNear(Last, j => context.ExcessOf(j).Evaluate(point, values))
            || !double.IsFinite(context.Aim.Evaluate(point, values)))
        {
            // The level's points were chosen for looking good on its draws, so with noise they vouch for nothing.
            Observation[] called = [.. samples.Reverse(), .. isExact ? turn.Memory.Known : []];
            Observation best = called.Where(Holds).MinBy(each => each.Of(context.Aim)) ?? called.Where(each => !each.HasFailed)
                .MinBy(each => context.Penalties.Select((penalty, j) => penalty.Weight * Math.Max(0, Excess(each, j))).Sum())!;
            (point, values, isAssured) = (best.Point, best.Values, Holds(best));
        }

        SearchState state = turn.Recorded(moved: !point.SequenceEqual(turn.Memory.Centre.Point)).State;
        double value = (context.Plan.Sign() * context.Aim.Evaluate(point, values)) + 0.0;
        return state with
        {
            Incumbent = point,
            Latest = context.Random.Length == 0 ? turn.State.Latest : state.Latest! with { Point = point, Value = value },
            Standing = evidence.Standing(point, values, isAssured, isAssured || context.Random.Length == 0
                ? Easings(margins) : null),
            Auto = turn.Memory with { Stage = stage, Probes = [] },
            Pending = [],
            Stop = stage.Stop,
        };
    }
}
