using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>
/// Spends the calls that <see cref="GridSearch"/> kept back: on a last race, or on two anchors that measure the random
/// constraints. The search goes on after each anchor, with margins, and the answer is the best point that keeps its margins.
/// </summary>
internal static class GridEnding
{
    private const int MostAnchors = 2;

    /// <summary>Takes a search that has no more to do on its last level, or no calls for it.</summary>
    public static SearchState Next(GridTurn turn)
    {
        if (turn.Memory.Tour is { } tour)
        {
            turn = turn.With(turn.Memory.CentredOn(tour.Home) with { Tour = null });
        }

        (GridState memory, LevelSampler sampler, long left) = (turn.Memory, turn.Context.Sampler, turn.State.CallsLeft);
        turn = turn.With(memory with { Phase = GridPhase.Descending }).Recorded();
        if (turn.IsNoisy && turn.Context.Random.Length == 0 && GridPlanner.Finalists(turn) is [_, _, ..] finalists
            && sampler.Best(left / finalists.Length) is var size && size >= Constants.LeastGrowth * memory.Level.Size)
        {
            return turn.AskAfresh(GridStage.Entering, size, finalists);
        }

        long anchor = sampler.Best(memory.Anchors.Length == 0 ? left / 4
            : left - Math.Min(left / 4, 2 * Constants.Rivals * memory.Level.Size));
        return turn.IsNoisy && turn.Context.Random.Length > 0 && memory.Anchors.Length < MostAnchors && anchor >= 4 * sampler.Unit
            ? turn.AskAfresh(GridStage.Anchor, anchor, memory.Centre.Point)
            : StopRules.OutOfBudget(Answer(turn), (turn.Context.Dimensions + 2) * memory.Level.Size);
    }

    public static SearchState Anchored(GridTurn turn, Observation seen)
    {
        GridState memory = turn.Memory;
        GridAnchor[] anchors = [.. memory.Anchors, new(seen.HasFailed ? memory.Centre : seen, memory.Centre)];
        Evidence evidence = new(turn.Context, [.. anchors.Select(anchor => anchor.Sample)]);
        bool isLast = anchors.Length >= MostAnchors;

        // Until the last, it aims at the margin that the errors will have when all calls are spent.
        double shrink =
            isLast ? 1 : Portable.Pow(seen.Size / (seen.Size + (0.6 * turn.State.CallsLeft)), turn.Context.Sampler.Rate);
        double[] multiples = evidence.Multiples();
        turn = turn.With(memory with
        {
            Anchors = anchors,
            Offsets = evidence.Pool(anchors.Select(anchor => anchor.Sample.Values.Plus(-1, anchor.OnLevel.Values))),
            Penalties = [.. memory.Penalties.Select((penalty, j) =>
                penalty with { Margin = multiples[j] * shrink * evidence.ErrorOf(turn.Context.ExcessOf(j)).Error })],
            Reserve = isLast ? 0 : (long)(0.7 * turn.State.CallsLeft),
        });
        return GridPlanner.Restart(turn.With(turn.Memory.CentredOn(turn.Memory.Known.MinBy(turn.ScoreOf)!)).Recorded());
    }

    public static SearchState Converged(GridTurn turn) => Answer(turn.Recorded()).Stopped(
        StopReason.Converged, $"no noise is left, and no neighbour on the grid, nor a longer move along an axis, gains anything");

    private static SearchState Answer(GridTurn turn)
    {
        (SearchContext context, GridState memory) = (turn.Context, turn.Memory);
        if (context.Plan.Aim.Constraints.Length == 0)
        {
            return turn.Saved();
        }

        GridAnchor[] anchors = memory.Anchors is [] ? [new(memory.Centre, memory.Centre)] : memory.Anchors;
        Evidence evidence = new(context, [.. anchors.Select(anchor => anchor.Sample)]);
        (double[] multiples, double[] shared) =
            (evidence.Multiples(), evidence.Pool(anchors.Select(anchor => anchor.OnLevel.Deviations)));

        // A point that was no anchor is known through its difference from them on the level's draws, which has its own error.
        double Margin(Observation point, int j, Expression excess) => multiples[j] * double.Hypot(
            evidence.ErrorOf(excess).Error, (point with { Deviations = point.Deviations.Plus(-1, shared) }).ErrorOf(excess));
        Score Assured(Observation point) => Score.Of(
            context.With(
                [.. context.Penalties.Select((penalty, j) => penalty with { Margin = Margin(point, j, context.ExcessOf(j)) })]),
            memory, point);
        Observation best = memory.Known.Where(point => !point.HasFailed).MinBy(Assured)!;
        bool isAssured = Assured(best).Breach == 0 && (best.Parts > 0 || !turn.IsNoisy);
        turn = turn.With(memory.CentredOn(best)).WithRadius(turn.Floor).Recorded();
        if (!isAssured && turn.IsNoisy && Safer(turn, j => Margin(best, j, context.ExcessOf(j))) is var (point, values))
        {
            IterationRecord latest =
                turn.State.Latest! with { Point = point, Value = context.Plan.Aim.Formula.Evaluate(point, values) };
            return turn.Saved() with
            {
                Incumbent = point,
                Latest = latest,
                Standing = evidence.Standing(point, values, isAssured: false),
            };
        }

        double[] margins = [.. context.Random.Select((constraint, j) => Margin(best, j, constraint.Excess))];
        return turn.Saved() with
        {
            Standing = evidence.Standing(best.Point, memory.Corrected(best), isAssured,
                isAssured ? Easings(turn, margins, evidence) : null),
        };
    }

    /// <summary>
    /// Where no point that was called keeps its margins, one nearby that does by the models is the better guess.
    /// </summary>
    private static (double[] Point, double[] Values)? Safer(GridTurn turn, Func<int, double> margin)
    {
        Observation centre = turn.Memory.Centre with { Values = turn.Memory.Corrected(turn.Memory.Centre) };
        GridModel model = turn.With(turn.Memory with
        {
            Penalties = [.. turn.Memory.Penalties.Select((penalty, j) => penalty with
            {
                Margin = margin(j) + (Constants.SlopeError * Math.Max(0, centre.Of(turn.Context.ExcessOf(j)) + margin(j))),
            })],
        }).Model();
        model.Steer();
        return new Lattice(model).Best(Constants.GridNarrowing, turn.State.Calls)
            .FirstOrDefault(each => model.ScoreAt(each).Breach == 0) is { } point
            ? (point, model.Inputs.StatisticsAt(model.Region.PlaceOf(point)))
            : null;
    }

    /// <summary>
    /// By the continuous axes if they press on a constraint, or else by the better neighbours that break it alone.
    /// </summary>
    private static Easing?[] Easings(GridTurn turn, double[] margins, Evidence evidence)
    {
        (SearchContext context, GridModel model) = (turn.Context, turn.Model());
        Constraint[] all = context.Plan.Aim.Constraints;
        double aim = model.ScoreAt(model.Centre).Aim;
        (double Gain, double[] Excesses)[] better =
        [
            .. from move in new Lattice(model).Moves(model.Centre)
               let gain = aim - context.Aim.Evaluate(move.Point, move.Statistics)
               where gain > 1e-4 * Math.Abs(aim)
               let excesses = all.Select(each => !each.IsRandom ? each.Breach(move.Point)
                   : each.Excess.Evaluate(move.Point, move.Statistics) + margins[Array.IndexOf(context.Random, each)]).ToArray()
               where excesses.Count(excess => excess > 0) == 1
               select (gain, excesses),
        ];
        IEnumerable<Cut> held = model.GridAxes.Select(axis => new Cut(model.UnitOf(axis), 0, IsEquality: true));
        Easing?[] smooth =
            Prices.At(context, model.Inputs, held.Concat(model.Region.Bounds(model.Centre)), margins.Times(2), evidence);
        return [.. all.Select((constraint, i) => (turn.IsMixed ? smooth[i] : null) ?? better
            .Where(each => each.Excesses[i] is > 0 and < double.PositiveInfinity && constraint.Relation != Relation.Equal)
            .OrderBy(each => each.Excesses[i]).ThenBy(each => -each.Gain)
            .Select(each => new Easing(each.Gain / each.Excesses[i], each.Excesses[i]))
                .FirstOrDefault(easing => double.IsFinite(easing.Price)))];
    }
}
