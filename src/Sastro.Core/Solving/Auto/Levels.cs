using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The sampling rule's moves: a larger sample for all points, for the centre alone, or more points.</summary>
internal static class Levels
{
    /// <summary>The size of the next level; zero if there will be none.</summary>
    public static long NextSize(Turn turn)
    {
        int size = turn.Context.Dimensions;
        double points = turn.Memory.Noise == NoiseKind.Rough ? (2 * size) + 1 + Tune.ExtraR : size + Tune.Extra;
        return turn.IsExact ? 0
            : new SampleSchedule(turn.Context).Next(turn.Memory.Level.Size, turn.Left, points);
    }

    public static SearchState Begin(Turn turn, long size)
    {
        (turn, Level level) = turn.Fresh(size);
        double[] start = turn.Context.Plan.Start();

        // A small sample can miss a ruinous tail, and lead the search far astray. New draws show that.
        bool doubts = !turn.Memory.BeatsStart && !turn.State.Incumbent.SequenceEqual(start) && turn.Left >= 3 * (turn.Context.Dimensions + 2) * size;
        return turn.Ask(new Leveling(), doubts ? (Probe[])[new(turn.State.Incumbent, level), new(start, level)] : [new(turn.State.Incumbent, level)]);
    }

    /// <summary>Takes the centre's estimate on the new level. The points of the old one live on in the curvature.</summary>
    public static Turn Enter(Turn turn, Observation[] seen)
    {
        (SearchContext context, AutoState old, Level level) = (turn.Context, turn.Memory, turn.Memory.Probes[0].Level);
        AutoState memory = old with
        {
            Level = level, Known = [seen[0]], Anchor = null, LevelPoints = 1, LevelDropped = seen[0].Dropped, Refusals = 0, Strikes = 0,
            Retreat = seen[0].Point, Roughness = old.Roughness * Math.Pow((double)old.Level.Size / level.Size, Math.Min(0.75, context.Sampler.Rate)),
        };
        turn = turn.With(memory).CentredOn(seen[0]);
        if (seen is not [var centre, { HasFailed: false } start])
        {
            return turn.With(turn.Memory with { BeatsStart = old.BeatsStart || seen.Length > 1 }).Recorded(moved: false);
        }

        double lead = context.AimOf(memory, start) - turn.CentreAim;
        Observation difference = centre with { Deviations = centre.Deviations.Plus(-1, start.Deviations) };
        double error = NoiseEstimates.Weighed(difference.Errors(), context.Weights(memory, seen));
        return lead < 0
            ? turn.With(memory with { Known = [start], Prior = null, Shape = Shape.Round(old.Shape.Scales), Retreat = start.Point }).CentredOn(start)
                .WithRadius(Tune.First * context.Settings.InitialRadius).Recorded(moved: true)
            : turn.With(turn.Memory with { BeatsStart = lead > 3 * error && centre.Parts > 0 }).Recorded(moved: false);
    }

    public static SearchState Anchor(Turn turn, long size)
    {
        (turn, Level level) = turn.Fresh(size);
        return turn.Ask(new Anchoring(), (Probe[])[new(turn.State.Incumbent, level)]);
    }

    public static Turn Anchored(Turn turn, Observation seen)
    {
        AutoState memory = turn.Memory;
        (long before, double[] known) = (memory.Anchor?.Size ?? memory.Level.Size, memory.Corrected(memory.Centre));
        double share = seen.HasFailed ? 0 : 1 / (1 + Math.Pow((double)before / seen.Size, 2 * turn.Context.Sampler.Rate));
        double[] values = seen.HasFailed ? known : known.Plus(share, seen.Values.Plus(-1, known));
        Anchor anchor = new(before + seen.Size, values.Plus(-1, memory.Centre.Values), seen.HasFailed ? new double[known.Length] : seen.Errors());
        return turn.With(memory with { Anchor = anchor, Refusals = 0 }).Recorded(moved: false);
    }

    /// <summary>Where noise is not shared, old points keep their worth, so the sample grows only to keep their number bounded.</summary>
    public static Turn GrowUnpaired(Turn turn, int points)
    {
        int capacity = KnownPoints.Capacity(turn.Context.Dimensions, NoiseKind.Unpaired);
        long wanted = Math.Max(turn.Memory.Level.Size, 2 * turn.State.Calls / capacity);
        long most = turn.Left / (points + 1);
        long size = turn.Context.Sampler.Best(most < 1.5 * wanted ? most : wanted);
        (turn, Level level) = turn.Fresh(Math.Max(size, new SampleSchedule(turn.Context).Least));
        return turn.With(turn.Memory with { Level = level, Refusals = 0 });
    }
}
