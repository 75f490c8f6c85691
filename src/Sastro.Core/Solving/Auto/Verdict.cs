using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// "Converged" is a promise. It is given only once other draws have shown no noise, and a wider look, at many distances and in
/// other directions, has found nothing.
/// </summary>
internal static class Verdict
{
    /// <summary>The distances of the wider look, in first radii: the likeliest to find something first.</summary>
    private static readonly double[] Rungs = [0.1, 1, 0.3, 0.03, 3, 0.01, 1e-3, 10, 1e-4, 1e-6];

    public static long LookPoints(Turn turn) => 4L * turn.Context.Dimensions * Rungs.Length;

    /// <summary>Whether the search converges unless this round finds something.</summary>
    public static bool IsLastLook(AutoState memory, Stage stage) =>
        memory.Noise == NoiseKind.None && stage is Looking look && look.Rung == Rungs.Length - 1;

    /// <summary>Takes a search whose model has nothing more to give.</summary>
    public static SearchState Begin(Turn turn)
    {
        if (turn.Memory.Noise != NoiseKind.None || turn.IsExact)
        {
            return Look(turn, 0);
        }

        long size = turn.Context.Sampler.AtMost(Math.Min(new SampleSchedule(turn.Context).Decisive(turn.State), turn.Left), 64);
        return turn.AskAfresh(new Confirming(), size, turn.State.Incumbent);
    }

    public static bool ShowsNoise(Turn turn, Observation other) => !other.HasFailed
        && (other.IsNoisy || other.Values.Zip(turn.Memory.Centre.Values).Any(pair => pair.First != pair.Second));

    public static SearchState Look(Turn turn, int rung)
    {
        int size = turn.Context.Dimensions;
        List<double[]> round = [];
        for (; rung < Rungs.Length; rung++)
        {
            double radius = Math.Min(Rungs[rung] * turn.Context.Settings.InitialRadius, turn.Context.MaxRadius);
            Region plain = new(turn.Context.Domain, Shape.Round(turn.Memory.Shape.Scales), turn.State.Incumbent, radius);
            Region learnt = new(turn.Context.Domain, turn.Memory.Shape, turn.State.Incumbent, radius);
            double[][] points =
            [
                .. (from axis in Enumerable.Range(0, size)
                    let slanted = Geometry.RandomDirection(turn.State.Calls, axis, size)
                    from sign in (int[])[1, -1]
                    from point in (double[][])
                    [
                        plain.PointAt(Vectors.Unit(size, axis).Times(sign)),
                        (axis % 2 == 0 ? learnt : plain).PointAt(slanted.Times(sign)),
                    ]
                    select point)
                    .Where(point => !turn.Memory.Known.Any(known => known.Point.AsSpan().SequenceEqual(point)))
                    .DistinctBy(point => string.Join(' ', point)).Take((int)Math.Clamp(turn.Affordable, 1, int.MaxValue)),
            ];
            round.AddRange(radius >= turn.Context.Settings.MinRadius ? points : []);

            // Further distances go along while there are slots for them.
            if (round.Count > 0
                && (rung == Rungs.Length - 1 || (round.Count + (4 * size)) * turn.Memory.Level.Size > turn.Context.Slots))
            {
                return turn.Ask(new Looking(rung), round.Take((int)Math.Clamp(turn.Affordable, 1, int.MaxValue)));
            }
        }

        return Conclude(turn.With(turn.Memory with { HasLooked = true }));
    }

    /// <summary>Keeps the points that lie along one axis from the centre, at a distance that a slice shows.</summary>
    public static Turn Swept(Turn turn, Observation[] seen) => turn.With(turn.Memory with
    {
        Sweep =
        [
            .. from point in turn.Memory.Sweep.Concat(seen).DistinctBy(point => string.Join(' ', point.Point))
               let moves = turn.Context.Box.Step(turn.State.Incumbent, point.Point).Zip(turn.Memory.Shape.Scales)
                   .Where(axis => axis.First != 0).Select(axis => Math.Abs(axis.First) / axis.Second).ToArray()
               where turn.Memory.Noise == NoiseKind.None && !point.HasFailed && moves is [> 0.05 and < 1.01]
               select point,
        ],
    });

    /// <summary>
    /// A rough simulator has shallow dips that hold a search. While points are cheap, a few far ones may show the way out.
    /// </summary>
    public static SearchState? Glance(Turn turn)
    {
        (SearchContext context, int count) = (turn.Context, 2 * turn.Context.Dimensions);
        if (turn.Memory is not { Noise: NoiseKind.Rough, HasGlanced: false } || context.Slots > 1 || !context.Box.IsBoxed
            || context.Random.Length > 0
            || context.Dimensions == 1 || count > Constants.GlanceShare * turn.Affordable)
        {
            return null;
        }

        double radius = Math.Min(context.MaxRadius, Constants.WidestRadius * context.FirstRadius * Math.Sqrt(context.Dimensions));
        Region wide = new(context.Domain, Shape.Round(turn.Memory.Shape.Scales), turn.State.Incumbent, radius);
        return turn.With(turn.Memory with { HasGlanced = true }).Ask(new Glancing(), Enumerable.Range(0, count).Select(index =>
            wide.InnerPointAt(
                Geometry.RandomDirection(turn.State.Calls, index / 2, context.Dimensions).Times(index % 2 == 0 ? 1 : -1))));
    }

    /// <summary>The turn at a better point, if the look found one.</summary>
    public static Turn? Found(Turn turn, Looking stage, Observation[] seen) =>
        Found(turn, turn.Context.Slots == 1 ? Rungs[stage.Rung] : Rungs[0], seen);

    public static Turn? Found(Turn turn, double radius, Observation[] seen)
    {
        Observation best = seen.MinBy(point => turn.Context.AimOf(turn.Memory, point))!;
        double margin = (Constants.ClearRounding * turn.Context.Rounding(turn.Memory))
            + (turn.Memory.Noise == NoiseKind.Rough ? Constants.ClearErrors * turn.Memory.Roughness : 0);
        if (turn.Memory.Noise != NoiseKind.None && !turn.IsExact && !best.HasFailed)
        {
            // With noise, a gain that this sample alone may show is for the next level to settle.
            margin += Math.Max(
                best.ErrorBeside(turn.Memory.Centre, turn.Context.Lagrangian),
                Constants.LookGain * (turn.Memory.StartValue - turn.CentreAim));
        }

        if (!(turn.Context.AimOf(turn.Memory, best) < turn.CentreAim - margin))
        {
            return null;
        }

        // The model led to a false minimum, so what it learnt there is not kept.
        AutoState memory = turn.Memory.Unlearnt() with { Known = [turn.Memory.Centre], Refusals = 0 };
        return turn.With(KnownPoints.Add(memory, seen)).CentredOn(best)
            .WithRadius(radius * turn.Context.Settings.InitialRadius).Recorded(moved: true);
    }

    public static SearchState Converged(SearchContext context, SearchState state) => state.Stopped(
        StopReason.Converged,
        $"no noise is left, and no step down to minRadius {context.Settings.MinRadius:G3}, nor a wider look, gains anything");

    private static SearchState Conclude(Turn turn) =>
        turn.Memory.Noise != NoiseKind.None && !turn.IsExact ? Planner.Next(turn)
        : turn.Memory.FirstChange == 0 ? StopRules.Flat(turn.Saved())
        : Converged(turn.Context, turn.Saved());
}
