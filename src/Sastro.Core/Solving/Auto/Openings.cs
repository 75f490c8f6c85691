using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The first rounds: whether the simulator works, what noise it has, and what the variables' scales are.</summary>
internal static class Openings
{
    public static SearchState Begin(SearchContext context, SearchState state, int strikes, bool countsEvents = false)
    {
        SampleSchedule schedule = new(context);
        long size = schedule.First(state.CallsLeft, countsEvents || (context.Slots > 1 && context.Random.Length > 0));
        AutoState memory = new()
        {
            Stage = new Opening(),
            Level = new(size, state.DrawsNamed),
            Shape = Shape.Round([.. Enumerable.Repeat(1.0, context.Dimensions)]),
            Strikes = strikes,
            Reserve = (long)(Constants.AssuranceShare * state.CallsLeft),
        };
        Turn turn = new(context, state with { DrawsNamed = state.DrawsNamed + size, Radius = context.FirstRadius }, memory);
        if (state.CallsLeft < LeastCalls(context))
        {
            return StopRules.OutOfBudget(state, LeastCalls(context));
        }

        (turn, Level other) = turn.Fresh(1);
        Probe first = new(state.Incumbent, memory.Level);
        Probe[] probes = size > 1 || turn.IsExact ? [first] : [first, new(state.Incumbent, other)];
        if (context.Slots == 1)
        {
            return turn.Ask(new Opening(), probes);
        }

        (Scaling scaling, double[][] points) =
            AlongAxes(turn, [.. Enumerable.Range(0, context.Dimensions)], !turn.IsExact, isFirst: true);
        (turn, Probe[] around) = turn.OnLevel(points);
        return turn.Ask(new Launching(probes.Length, scaling), [.. probes, .. around]);
    }

    /// <summary>The start, a point along each axis, a step, and two calls that show the kind of noise.</summary>
    public static long LeastCalls(SearchContext context) => (context.Dimensions + 4) * new SampleSchedule(context).Least;

    public static SearchState Opened(Turn turn, Observation[] seen)
    {
        (SearchContext context, Observation start) = (turn.Context, seen[0]);
        if (context.Sampler.Forms.CountsEvents(start)
            && new SampleSchedule(context).First(turn.Left, countsEvents: true) > start.Size && !turn.IsExact)
        {
            return Begin(context, turn.State, strikes: 0, countsEvents: true);
        }

        turn = Open(turn, seen);
        (Scaling scaling, double[][] points) =
            AlongAxes(turn, [.. Enumerable.Range(0, context.Dimensions)], turn.Memory.Noise == NoiseKind.Smooth, isFirst: true);
        return turn.Ask(scaling, points);
    }

    /// <summary>Takes the calls at the start.</summary>
    public static Turn Open(Turn turn, Observation[] seen)
    {
        (SearchContext context, Observation start) = (turn.Context, seen[0]);
        bool isNoisy = !turn.IsExact && (start.IsNoisy
            || (seen is [_, { HasFailed: false } other] && !other.Values.SequenceEqual(start.Values)));
        NoiseKind noise = context.Settings.ShareDraws == false && !turn.IsExact ? NoiseKind.Unpaired : isNoisy ? NoiseKind.Smooth
            : NoiseKind.None;
        noise = noise == NoiseKind.Unpaired && !isNoisy && context.Plan.NoiseDimensions == 0 ? NoiseKind.None : noise;
        AutoState memory = turn.Memory with
        {
            Known = [start],
            Noise = noise,
            LevelDropped = start.Dropped,
            Retreat = start.Point,
            Strikes = 0,
            LevelPoints = 1,
        };
        if (noise == NoiseKind.Unpaired && seen is [_, { HasFailed: false } second])
        {
            memory = memory with { Known = [start.With(second)] };
        }

        // Without declared inputs, draws that agree are taken at their word until the end, unless they may be of
        // an event that has not yet come.
        bool mayBeEvent = context.Sampler.Forms.CountsEvents(start);
        if (noise == NoiseKind.None && context.Plan.NoiseDimensions == 0 && context.Plan.Aim.HasOnlyMeans && !mayBeEvent)
        {
            memory = memory with { Level = memory.Level with { Size = new SampleSchedule(context).Least } };
        }

        turn = turn.With(memory with { Penalties = Merit.First(context, start) });
        double spread = seen is [_, { HasFailed: false } again] ? Math.Abs(again.Of(context.Aim) - start.Of(context.Aim))
            : start.Spread;
        return turn.With(
            turn.Memory with { StartValue = turn.CentreAim, StartSpread = double.IsFinite(spread) ? spread : 0 }) with
        {
            State = turn.State with { StartHolds = Evidence.ClearlyHolds(context, start, Constants.ClearErrors) },
        };
    }

    /// <summary>Takes the points along the axes. Returns another round of them too, unless the scales stand.</summary>
    public static (Turn Turn, SearchState? Again) Scaled(Turn turn, Scaling stage, Observation[] seen)
    {
        (SearchContext context, AutoState memory) = (turn.Context, turn.Memory);
        Observation[] points = seen[..stage.Axes.Length];
        double centre = context.Gauge(memory, memory.Centre);
        double[] changes = [.. points.Select(point => Math.Abs(context.Gauge(memory, point) - centre))];
        double largest = Math.Max(memory.FirstChange, changes.Where(double.IsFinite).DefaultIfEmpty().Max());
        memory = memory with { FirstChange = largest };
        if (stage.HasTwin && memory.Noise == NoiseKind.Smooth && seen[^1] is { HasFailed: false } twin && !points[0].HasFailed
            && Math.Abs(context.Gauge(memory, twin) - context.Gauge(memory, points[0])) is var gap
            && gap > (1e-6 * largest) + (100 * context.Rounding(memory)))
        {
            (memory, points[0]) =
                (memory with { Noise = NoiseKind.Unpaired }, twin.Parts == 0 ? points[0].With(twin) : points[0]);
        }

        (double[] scales, int[] silent) = AxisScales.Revise(turn.With(memory), stage, points);
        turn = turn.With(KnownPoints.Add(memory, [.. points.Where((_, i) => !silent.Contains(stage.Axes[i]))]) with
        {
            Shape = Shape.Round(scales),
        });
        return (turn, silent.Length > 0 && AlongAxes(turn, silent, hasTwin: false, isFirst: false) is var (next, again)
            ? turn.Ask(next, again) : null);
    }

    private static (Scaling Stage, double[][] Points) AlongAxes(Turn turn, int[] axes, bool hasTwin, bool isFirst)
    {
        (Region region, int size) = (turn.Region, turn.Context.Dimensions);

        // With a statistic for every variable, as in a fit, slopes alone give the aim its curvature.
        bool bothSides = turn.Affordable >= (3 * size) + 4 && turn.Context.Plan.Aim.Formula.Statistics.Length < Math.Max(2, size);
        List<(int Axis, double[] Point)> points = [];
        foreach (int axis in axes)
        {
            double[][] sides = [.. ((int[])[1, -1]).Select(sign => region.InnerPointAt(Vectors.Unit(size, axis).Times(sign)))
                .OrderByDescending(point => Math.Round(Vectors.Length(region.PlaceOf(point)), 3))];
            double[] place = region.PlaceOf(sides[0]);
            bool isOpen = Vectors.Length(region.PlaceOf(sides[1])) > Vectors.Length(place) / 8;
            points.AddRange(((double[][])[sides[0], isOpen ? sides[1] : region.InnerPointAt(place.Times(0.5))])
                .Take(bothSides ? 2 : 1).Select(point => (axis, point)));
        }

        // Starts are round numbers, where ties flip at the least change, so the twin lies beside another point.
        double[] twin = region.PointAt(region.PlaceOf(points[0].Point).Times(1 - 1e-9));
        return (new([.. points.Select(each => each.Axis)], hasTwin, isFirst),
            [.. points.Select(each => each.Point), .. hasTwin ? [twin] : (double[][])[]]);
    }
}
