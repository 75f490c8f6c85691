using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The sampling rule's moves: a larger sample for all points, for the centre alone, or more points.</summary>
internal static class Levels
{
    /// <summary>The size of the next level; zero if there will be none.</summary>
    public static long NextSize(Turn turn)
    {
        int sides = turn.Memory.Noise == NoiseKind.Rough || Forgets(turn.Memory) ? 2 : 1;
        return turn.IsExact ? 0
            : new SampleSchedule(turn.Context).Next(turn.Memory.Level.Size, turn.Left, (sides * turn.Context.Dimensions) + 2);
    }

    /// <summary>
    /// A rough level that sees no curvature may only be looking too closely. Null if a wider look is not due. The look is round,
    /// since noise hides the slope along a squeezed axis, and so would keep it squeezed.
    /// </summary>
    public static Turn? Widened(Outlook outlook)
    {
        (SearchContext context, Turn turn) = (outlook.Context, outlook.Next);
        double tried = Math.Max(turn.State.Radius, turn.Memory.Widest);
        double wider = Math.Min(
            Constants.Widening * tried, Math.Min(context.MaxRadius, Constants.WidestRadius * context.Settings.InitialRadius));
        bool isDue = outlook is { IsSettled: false, Memory.Noise: NoiseKind.Rough }
            && Vectors.Length(outlook.Model.Step) > Constants.FullStep
            && outlook.MostGrowth > Constants.Widening / 2
            && wider > Constants.MostNoiseGrowth * tried
            && turn.Affordable > 8 * context.Dimensions;
        return !isDue ? null
            : turn.With(turn.Memory.Unlearnt() with { Known = [turn.Memory.Centre], Refusals = 0, Widest = wider })
                .WithRadius(wider);
    }

    /// <summary>
    /// Spends more draws: on the centre alone if the statistics' values are what is in doubt, or else on a new level.
    /// </summary>
    public static SearchState Refine(Outlook outlook, double[]? leap = null)
    {
        (SearchContext context, AutoState memory, Turn turn) = (outlook.Context, outlook.Memory, outlook.Next);
        bool doubtsValues = !context.Plan.Aim.IsOneMean && context.Random.Length == 0 && memory.Centre.Parts > 0
            && NoiseEstimates.OfStep(context, memory, outlook.Model, ofValues: true, ofSlopes: false).Loss
                > 2 * NoiseEstimates.OfStep(context, memory, outlook.Model, ofValues: false, ofSlopes: true).Loss;
        long anchor =
            new SampleSchedule(context).Next(memory.Anchor?.Size ?? memory.Level.Size, turn.Left - (4 * memory.Level.Size), 1);
        if (doubtsValues && anchor > 0)
        {
            return turn.AskAfresh(new Anchoring(), anchor, memory.Centre.Point);
        }

        double scatter = memory.Noise == NoiseKind.Rough ? 0 : Constants.Reopening * outlook.Scatter;
        turn = outlook.IsSettled
            ? turn.WithRadius(Math.Max(turn.State.Radius, Constants.Narrowing * context.Settings.InitialRadius))
            : turn.Scaled(Math.Min(outlook.MostGrowth, Math.Max(outlook.LeastShrink, Math.Max(Constants.LeastKept, scatter))));
        return outlook.NextSize > 0 ? Begin(turn, outlook.NextSize, leap)
            : context.Random.Length > 0 ? StopRules.OutOfBudget(turn.Saved(), (context.Dimensions + 2) * 2 * memory.Level.Size)
            : Fillings.Anywhere(turn, outlook.Model.Region);
    }

    public static SearchState Begin(Turn turn, long size, double[]? leap = null)
    {
        (double[] centre, double[] start) = (leap ?? turn.State.Incumbent, turn.Context.Plan.Start());

        // A small sample can miss a ruinous tail, and lead the search far astray. New draws show that.
        bool doubts =
            !turn.Memory.BeatsStart && !centre.SequenceEqual(start) && turn.Left >= 3 * (turn.Context.Dimensions + 2) * size;
        return turn.AskAfresh(new Leveling(), size, doubts ? [centre, start] : [centre]);
    }

    /// <summary>Takes the centre's estimate on the new level. The points of the old one live on in the curvature.</summary>
    public static Turn Enter(Turn turn, Observation[] seen)
    {
        (SearchContext context, AutoState old, Level level) = (turn.Context, turn.Memory, turn.Memory.Probes[0].Level);
        double smaller = (double)old.Level.Size / level.Size;
        AutoState memory = old with
        {
            Level = level,
            Known = [seen[0]],
            Anchor = null,
            Penalties = Merit.Reformed(context, seen[0]),
            LevelPoints = 1,
            LevelDropped = seen[0].Dropped,
            Refusals = 0,
            Strikes = 0,
            Surveys = 0,
            HasScouted = false,
            HasGlanced = false,
            Widest = 0,
            Retreat = seen[0].Point,
            Roughness = old.Roughness * Portable.Pow(smaller, Math.Min(0.75, context.Sampler.Rate)),
            Jump = old.Jump * smaller * smaller,
        };
        bool forgets = Forgets(old) && turn.Left >= ((2 * context.Dimensions) + 1) * level.Size;
        turn = turn.With(forgets ? memory.Unlearnt() : memory).CentredOn(seen[0]);
        if (seen is not [var centre, { HasFailed: false } start])
        {
            return turn.With(turn.Memory with { BeatsStart = old.BeatsStart || seen.Length > 1 }).Recorded(moved: false);
        }

        context = turn.Context;
        double lead = context.AimOf(memory, start) - turn.CentreAim;
        Observation difference = centre with { Deviations = centre.Deviations.Plus(-1, start.Deviations) };
        double error = NoiseEstimates.Weighed(difference.Errors(), context.Weights(memory, seen));
        return lead < 0 && !Seeking.HasStrayed(context, centre, start)
            ? turn.With(memory.Unlearnt() with { Known = [start], Retreat = start.Point }).CentredOn(start)
                .WithRadius(Math.Max(turn.State.Radius, context.FirstRadius)).Recorded(moved: true)
            : turn.With(turn.Memory with { BeatsStart = lead > Constants.ClearErrors * error && centre.Parts > 0 })
                .Recorded(moved: false);
    }

    public static Turn Anchored(Turn turn, Observation seen)
    {
        AutoState memory = turn.Memory;
        (long before, double[] known) = (memory.Anchor?.Size ?? memory.Level.Size, memory.Corrected(memory.Centre));
        double share = seen.HasFailed ? 0 : 1 / (1 + Portable.Pow((double)before / seen.Size, 2 * turn.Context.Sampler.Rate));
        double[] values = seen.HasFailed ? known : known.Plus(share, seen.Values.Plus(-1, known));
        Anchor anchor = new(before + seen.Size, values.Plus(-1, memory.Centre.Values), seen.HasFailed ? new double[known.Length]
            : seen.Errors());
        return turn.With(memory with { Anchor = anchor, Refusals = 0 }).Recorded(moved: false);
    }

    /// <summary>
    /// Where noise is not shared, old points keep their worth, so the sample grows only to keep their number bounded.
    /// </summary>
    public static Turn GrowUnpaired(Turn turn, int points)
    {
        int capacity = KnownPoints.Capacity(turn.Context.Dimensions, NoiseKind.Unpaired);

        // Points that the search has left behind will be dropped anyway.
        Region region = turn.Region;
        long near = turn.Memory.Known.Where(point => Vectors.Length(region.PlaceOf(point.Point)) < Constants.NearRadii)
            .Sum(point => point.Size);
        long wanted = Math.Max(turn.Memory.Level.Size, Math.Clamp((long)(Constants.LevelGrowth * near),
            (long)(Constants.LeastHeld * turn.State.Calls), 2 * turn.State.Calls) / capacity);
        long most = turn.Left / (points + 1);
        long size = turn.Context.Sampler.Best(most < 1.5 * wanted ? most : wanted);
        (turn, Level level) = turn.Fresh(Math.Max(size, new SampleSchedule(turn.Context).Least));
        return turn.With(turn.Memory with { Level = level, Refusals = 0 });
    }

    /// <summary>With few variables, a level's own points soon put a wrong curvature right.</summary>
    public static bool Forgets(AutoState memory) => memory.Misses > Constants.ForgettingMisses
        && KnownPoints.Coefficients(memory.Shape.Scales.Length) > 4 * memory.Shape.Scales.Length;
}
