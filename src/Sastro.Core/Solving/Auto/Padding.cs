using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// Fills the slots that a round would leave idle with points that may save later rounds: the step at other lengths, and the
/// stencil that the next step will need.
/// </summary>
internal static class Padding
{
    /// <summary>The lengths of further steps, in radii, the likeliest to win first.</summary>
    private static readonly double[] Ladder = [2, 0.5, 4, 0.2, 1.4, 0.7, 0.07, 10, 2.8, 0.33, 0.02, 30];

    /// <summary>The points to call beside a round's own, on the draws of its first.</summary>
    /// <param name="turn">The search.</param>
    /// <param name="stage">What the round is for.</param>
    /// <param name="own">Its own probes.</param>
    /// <param name="model">The model, if the round tries its step.</param>
    public static double[][] For(Turn turn, Stage stage, Probe[] own, LocalModel? model)
    {
        (SearchContext context, AutoState memory) = (turn.Context, turn.Memory);
        long size = (stage is Leveling ? own[0].Level : memory.Level).Size;
        bool leavesRoomToValidate = Verdict.IsLastLook(memory, stage) && EarlyValidation.Suits(context.Plan);
        if (context.Slots == 1 || leavesRoomToValidate
            || stage is not (Trying or Filling or Leveling or Launching or Scaling or Surveying or Looking or Confirming
                or Repeating))
        {
            return [];
        }

        // A new level needs its stencil anyway, and it saves a round to ask for it now.
        bool isSmooth = memory is { Noise: NoiseKind.Smooth, Prior: not null } && !Levels.Forgets(memory);
        long calls = own.Sum(probe => probe.Level.Size);
        long wanted = calls + (stage is Leveling ? (isSmooth ? 1 : 2) * context.Dimensions * size : 0);
        int count =
            (int)Math.Min(Constants.MostPadding, (Math.Min(turn.Left, wanted + context.Plan.Idle(wanted)) - calls) / size);
        if (count <= 0)
        {
            return [];
        }

        // The last round has no next step to prepare.
        bool isLast = turn.Left - calls - (count * size) < context.Slots / 2;
        int steps = model is null ? 0 : isLast ? count
            : Math.Max((count + 1) / 2 / Math.Max(1, context.Dimensions / 3), Math.Min(count, 1));
        IEnumerable<double[]> ladder = Enumerable.Range(0, isLast ? steps : Math.Min(steps, Ladder.Length))
            .Select(rung =>
                model!.Region.PointAt(model.StepWithin(Ladder[rung % Ladder.Length] * Portable.Pow(0.93, rung / Ladder.Length))));
        double reach = stage is Trying trial ? Constants.AheadReach * Math.Max(trial.Length, 0.03)
            : stage is Leveling && isSmooth && count < KnownPoints.Coefficients(context.Dimensions) ? Constants.NarrowStencil
            : 1;
        reach = memory.Noise >= NoiseKind.Rough ? 1 : reach;
        bool isNewton = stage is Trying && IsNewton(turn, count);
        ladder = isNewton && !isLast ? ladder.Take(count + 1 - KnownPoints.Coefficients(context.Dimensions)) : ladder;
        Region region = turn.Region.At(stage is Trying or Leveling ? own[0].Point : turn.State.Incumbent);
        HashSet<string> taken = [.. own.Select(probe => probe.Point)
            .Concat(stage is Leveling ? [] : memory.Known.Select(known => known.Point)).Select(Key)];
        return
        [
            .. ladder.DistinctBy(point => Key([.. turn.Region.PlaceOf(point).Select(each => Math.Round(each / reach, 2))]))
                .Concat(Stencil(context.Dimensions, turn.State.Calls).Take(3 * count)
                    .Select(u => region.InnerPointAt(u.Times(isNewton ? Constants.NewtonReach * reach : reach))))
                .Where(point => taken.Add(Key(point))).Take(count),
        ];
    }

    /// <summary>Takes in the further points, and moves to the best of them if it gains. The radius follows that step.</summary>
    public static Turn Take(Turn turn, Turn before, Observation[] further)
    {
        if (further.Length == 0 || further[0].Size != turn.Memory.Level.Size && turn.Memory.Noise != NoiseKind.None)
        {
            return turn;
        }

        Turn added = turn.With(KnownPoints.Add(turn.Memory, further));
        turn = KnownPoints.TakeBest(added, further.Length);
        if (before.Memory.Stage is not Trying || turn.Memory.Noise >= NoiseKind.Rough)
        {
            return turn;
        }

        // An exact curvature is worth more than a slightly better point, as long as another round will use it.
        double length = Vectors.Length(before.Region.PlaceOf(turn.State.Incumbent));
        bool keepsStencil = IsNewton(before, further.Length) && turn.Left >= turn.Context.Slots / 2
            && before.CentreAim - added.CentreAim > Constants.NewtonShare * (before.CentreAim - turn.CentreAim);
        turn = keepsStencil ? added : turn;
        return length > 0
            ? turn.With(turn.Memory with { Refusals = 0 })
                .WithRadius(before.State.Radius * Math.Max(Constants.AheadGrowth * length, Constants.AheadShrink))
            : turn.WithRadius(
                Math.Min(turn.State.Radius, before.State.Radius * (further.Length > Ladder.Length ? Constants.AheadShrink : 1)));
    }

    /// <summary>
    /// The round holds a whole quadratic, but too few more points to tell the higher terms from it. Without noise, a narrow
    /// stencil does not see those terms.
    /// </summary>
    private static bool IsNewton(Turn turn, int count) => turn.Memory.Noise == NoiseKind.None
        && KnownPoints.Coefficients(turn.Context.Dimensions) is var needed
        && count >= needed + Constants.LeastWidePoints && count < Constants.NewtonRoom * needed;

    private static string Key(double[] point) => string.Join(' ', point);

    /// <summary>One way along each axis, then the other, then between two axes, and then anywhere.</summary>
    private static IEnumerable<double[]> Stencil(int size, long key) =>
        ((int[])[1, -1]).SelectMany(sign => Enumerable.Range(0, size).Select(axis => Vectors.Unit(size, axis).Times(sign)))
        .Concat(
            from a in Enumerable.Range(0, size)
            from b in Enumerable.Range(0, a)
            orderby Sampling.CounterHash.At((ulong)key, (a * size) + b)
            select Vectors.Unit(size, a).Plus(1, Vectors.Unit(size, b)).Times(Math.Sqrt(0.5)))
        .Concat(Enumerable.Range(0, int.MaxValue).Select(index =>
            Geometry.RandomDirection(key, index / 2, size)
                .Times((index % 2 == 0 ? -1 : 1) * (0.3 + (0.7 * (index / 2 * 0.618 % 1))))));
}
